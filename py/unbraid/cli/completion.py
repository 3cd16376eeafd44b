"""`unbraid completion`."""

from __future__ import annotations

import click

from unbraid.cli.common import examples


@click.command(
    "completion",
    epilog=examples(
        'eval "$(unbraid completion bash)"      # in ~/.bashrc',
        'eval "$(unbraid completion zsh)"       # in ~/.zshrc',
        "unbraid completion fish | source       # in ~/.config/fish/config.fish",
    ),
)
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print the script that lets a shell complete commands, options and goals."""
    from click.shell_completion import shell_complete

    root = ctx.find_root().command
    ctx.exit(shell_complete(root, {}, "unbraid", "_UNBRAID_COMPLETE", f"{shell}_source"))
