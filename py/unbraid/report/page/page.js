"use strict";

// Marks each element of one attack as past, current or future, by the step that it belongs to.
function stepper(attack) {
  const steps = [...attack.querySelectorAll("[data-step]")];
  const last = steps.length - 1;
  let current = last;

  function show(wanted) {
    current = Math.max(0, Math.min(last, wanted));
    for (const key of ["step", "only", "from", "lit"]) {
      for (const node of attack.querySelectorAll(`[data-${key}]`)) {
        const index = Number(node.dataset[key]);
        node.classList.toggle("current", index === current);
        node.classList.toggle("future", index > current);
      }
    }
    attack.querySelector("output").textContent = `${current + 1} / ${last + 1}`;
  }

  function move(name) {
    show({ first: 0, back: current - 1, next: current + 1, last }[name]);
    steps[current].scrollIntoView({ block: "nearest", inline: "start" });
  }

  attack.addEventListener("click", ({ target }) => {
    const { step, lit, move: name } = target.closest("[data-step],[data-lit],[data-move]")?.dataset ?? {};
    if (name) move(name);
    else if (step ?? lit) show(Number(step ?? lit));
  });
  attack.classList.add("live");
  show(last);
  return move;
}

const attacks = new Map([...document.querySelectorAll(".attack")].map((a) => [a, stepper(a)]));

function heightInView(attack) {
  const { top, bottom } = attack.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0);
}

// The keys go to the attack that has the focus while it is in view, else to the most visible one.
document.addEventListener("keydown", (event) => {
  const focused = event.target.closest?.(".attack");
  const moves = { ArrowLeft: "back", ArrowRight: "next" };
  if (focused) Object.assign(moves, { Home: "first", End: "last" });
  if (!moves[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
  const visible = [...attacks.keys()].filter((attack) => heightInView(attack) > 0);
  visible.sort((a, b) => heightInView(b) - heightInView(a));
  const attack = visible.includes(focused) ? focused : (visible[0] ?? focused);
  if (!attack) return;
  event.preventDefault();
  attacks.get(attack)(moves[event.key]);
});
