:- module(precompile, [save/1]).
:- encoding(utf8).

/** <module> The saved state from which Python starts Prolog

It holds all that an analysis needs. The other areas are compiled when they are used.
*/

:- use_module(bridge, []).
:- use_module(analysis, []).

%!  save(+File) is semidet.
%
%   Fails if loading gave errors.

save(File) :-
    statistics(errors, 0),
    % Switching the autoloader off loads what the libraries in use would fetch in a search.
    set_prolog_flag(autoload, false),
    set_prolog_flag(autoload, true),
    qsave_program(File,
                  [ class(development), autoload(false), init_file(none), goal(true),
                    toplevel(prolog)
                  ]).
