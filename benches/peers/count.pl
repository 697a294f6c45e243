% The big-step rules that the loop of count.cc needs. Each builds its proof term.
% Reads the number of rounds, and prints the sum and the seconds that the derivation took.

lookup(X, [Block|Below], V) :- ( memberchk(X-W, Block) -> V = W ; lookup(X, Below, V) ).

update([Block|Below], X, V, Updated) :-
    ( replace(Block, X, V, New) -> Updated = [New|Below] ; update(Below, X, V, Rest), Updated = [Block|Rest] ).
replace([Y-W|Rest], X, V, New) :- ( X == Y -> New = [X-V|Rest] ; New = [Y-W|More], replace(Rest, X, V, More) ).

eval(int(N), G, N, G, by(integer, G, int(N), N, G, [])).
eval(var(X), G, V, G, by(variable, G, var(X), V, G, [])) :- lookup(X, G, V).
eval(plus(A, B), G, W, G2, by(plus, G, plus(A, B), W, G2, [P, Q])) :-
    eval(A, G, U, G1, P), eval(B, G1, V, G2, Q), W is U + V.
eval(less(A, B), G, W, G2, by(less, G, less(A, B), W, G2, [P, Q])) :-
    eval(A, G, U, G1, P), eval(B, G1, V, G2, Q), ( U < V -> W = true ; W = false ).
eval(assign(X, E), G, V, G2, by(assign, G, assign(X, E), V, G2, [P])) :-
    eval(E, G, V, G1, P), update(G1, X, V, G2).
eval(incr(X), G, V, G1, by(post_incr, G, incr(X), V, G1, [])) :-
    lookup(X, G, V), W is V + 1, update(G, X, W, G1).

exec(empty, G, G, by(empty, G, empty, G, [])).
exec(exp(E), G, G1, by(exp, G, exp(E), G1, [P])) :- eval(E, G, _, G1, P).
exec(seq(S, R), G, G2, by(statements, G, seq(S, R), G2, [P, Q])) :- exec(S, G, G1, P), exec(R, G1, G2, Q).
exec(block(S, R), G, G2, by(block, G, block(S, R), G2, [P, Q])) :- exec(S, [[]|G], [_|G1], P), exec(R, G1, G2, Q).
exec(while(E, S), G, G3, by(Rule, G, while(E, S), G3, [P|Rest])) :-
    eval(E, G, V, G1, P),
    (   V == true
    ->  Rule = while_true, Rest = [Q, R], exec(S, G1, G2, Q), exec(while(E, S), G2, G3, R)
    ;   Rule = while_false, Rest = [], G3 = G1
    ).

:- initialization(main, main).
main :-
    read_term(N, []),
    Body = block(seq(exp(assign(sum, plus(var(sum), var(i)))), exp(incr(i))), empty),
    get_time(Start),
    exec(while(less(var(i), var(n)), Body), [[n-N, i-0, sum-0]], G, Proof),
    get_time(End),
    Proof = by(_, _, _, _, _), lookup(sum, G, Sum), Seconds is End - Start,
    format("~d ~f~n", [Sum, Seconds]).
