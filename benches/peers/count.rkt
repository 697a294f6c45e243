#lang racket
;; The big-step rules that the loop of count.cc needs, in PLT Redex.
;; Reads the number of rounds, and prints the sum and the seconds that the derivation took.
(require redex/reduction-semantics)

(define-language C
  (x variable-not-otherwise-mentioned)
  (v integer boolean)
  (e integer x (plus e e) (less e e) (assign x e) (incr x))
  (s empty (exp e) (seq s s) (block s s) (while e s))
  (g (((x v) ...) ...)))

(define (lookup g x) (second (assq x (append* g))))
(define (update g x v)
  (if (assq x (first g))
      (cons (map (λ (pair) (if (eq? (first pair) x) (list x v) pair)) (first g)) (rest g))
      (cons (first g) (update (rest g) x v))))

;; Premises match with `any`, so that Redex does not check each term against the grammar again.
(define-judgment-form C
  #:mode (ev I I O O)
  [(ev any integer integer any) "Integer"]
  [(ev any x ,(lookup (term any) (term x)) any) "Variable"]
  [(ev any_0 (plus any_a any_b) ,(+ (term any_u) (term any_v)) any_2)
   (ev any_0 any_a any_u any_1) (ev any_1 any_b any_v any_2) "Plus"]
  [(ev any_0 (less any_a any_b) ,(< (term any_u) (term any_v)) any_2)
   (ev any_0 any_a any_u any_1) (ev any_1 any_b any_v any_2) "Less"]
  [(ev any_0 (assign x any_e) any_v ,(update (term any_1) (term x) (term any_v)))
   (ev any_0 any_e any_v any_1) "Assign"]
  [(ev any (incr x) any_v ,(update (term any) (term x) (add1 (term any_v))))
   (where any_v ,(lookup (term any) (term x))) "PostIncr"])

(define-judgment-form C
  #:mode (ex I I O)
  [(ex any empty any) "Empty"]
  [(ex any_0 (exp any_e) any_1) (ev any_0 any_e _ any_1) "Exp"]
  [(ex any_0 (seq any_s any_r) any_2) (ex any_0 any_s any_1) (ex any_1 any_r any_2) "Statements"]
  [(ex (any_0 ...) (block any_s any_r) any_2)
   (ex (() any_0 ...) any_s (_ any_1 ...)) (ex (any_1 ...) any_r any_2) "Block"]
  [(ex any_0 (while any_e any_s) any_3)
   (ev any_0 any_e #t any_1) (ex any_1 any_s any_2) (ex any_2 (while any_e any_s) any_3) "WhileTrue"]
  [(ex any_0 (while any_e any_s) any_1) (ev any_0 any_e #f any_1) "WhileFalse"])

(define rounds (read))
(define start (current-inexact-milliseconds))
(define proofs
  (build-derivations
   (ex (((n ,rounds) (i 0) (sum 0))) (while (less i n) (block (seq (exp (assign sum (plus sum i))) (exp (incr i))) empty)) any)))
(define seconds (/ (- (current-inexact-milliseconds) start) 1000))
(printf "~a ~a\n" (lookup (last (derivation-term (first proofs))) 'sum) seconds)
