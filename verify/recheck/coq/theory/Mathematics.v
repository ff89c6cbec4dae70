(** Every word that a statement uses beyond Coq's standard library. To trust a statement, read this file. *)

From Coq Require Export Reals.
From Coq Require Import List ClassicalEpsilon.
Open Scope R_scope.

(** * Numbers. Functions are total, as in [Reals]; each statement also says where its terms are defined. *)

Definition floor (x : R) : Z := Int_part x.
Definition ceil (x : R) : Z := (- floor (- x))%Z.
Definition log2 (x : R) : R := ln x / ln 2.

Definition If {A : Type} (condition : Prop) (yes no : A) : A :=
  if excluded_middle_informative condition then yes else no.

(** x to the y. Unlike [Rpower], it is right at x = 0, and for negative x when y is an integer. *)
Definition power (x y : R) : R :=
  If (y = IZR (floor y)) (powerRZ x (floor y)) (If (0 < x) (Rpower x y) 0).

Definition the (property : R -> Prop) : R := epsilon (inhabits 0) property.
Definition lambertw (x : R) : R := the (fun w => w * exp w = x /\ -1 <= w).

(** * Finite ranges. Both limits are included. *)

Definition range (low high : Z) : list Z :=
  map (fun k => low + Z.of_nat k)%Z (seq 0 (Z.to_nat (high - low + 1))).

Definition over {A : Type} (combine : A -> A -> A) (start : A) (low high : Z) (f : Z -> A) : A :=
  fold_left (fun total k => combine total (f k)) (range low high) start.

Definition Sum (low high : Z) (f : Z -> R) : R := over Rplus 0 low high f.
Definition Product (low high : Z) (f : Z -> R) : R := over Rmult 1 low high f.
Definition Maximum (low high : Z) (f : Z -> R) : R := over Rmax (If (low <= high)%Z (f low) 0) low high f.
Definition Minimum (low high : Z) (f : Z -> R) : R := over Rmin (If (low <= high)%Z (f low) 0) low high f.

(** The factorial of x - 1 where there is one, and elsewhere Gauss's limit. *)
Definition Gamma (x : R) : R :=
  If (x = IZR (floor x) /\ 0 < x) (Product 1 (floor x - 1) IZR)
    (the (Un_cv (fun n => INR (fact n) * Rpower (INR n) x / Product 0 (Z.of_nat n) (fun k => x + IZR k)))).

(** * Vectors, in any finite dimension. *)

Declare Scope vector_scope.
Delimit Scope vector_scope with V.

Record InnerProductSpace := {
  vector :> Type;
  origin : vector;
  vadd : vector -> vector -> vector;
  scale : R -> vector -> vector;
  dot : vector -> vector -> R;
  dimension : Z;
  coordinate : vector -> Z -> R;
  vadd_comm : forall u v, vadd u v = vadd v u;
  vadd_assoc : forall u v w, vadd (vadd u v) w = vadd u (vadd v w);
  vadd_origin : forall v, vadd origin v = v;
  vadd_opposite : forall v, vadd v (scale (-1) v) = origin;
  dot_comm : forall u v, dot u v = dot v u;
  dot_vadd : forall u v w, dot (vadd u v) w = dot u w + dot v w;
  dot_scale : forall a u v, dot (scale a u) v = a * dot u v;
  dot_positive : forall v, v <> origin -> 0 < dot v v;
  dot_coordinates : forall u v, dot u v = Sum 1 dimension (fun k => coordinate u k * coordinate v k);
  coordinate_linear : forall a u v k, coordinate (vadd (scale a u) v) k = a * coordinate u k + coordinate v k;
}.
Arguments origin {_}. Arguments vadd {_}. Arguments scale {_}. Arguments dot {_}. Arguments coordinate {_}.

Notation "u + v" := (vadd u v) : vector_scope.
Notation "a * v" := (scale a%R v) : vector_scope.
Notation "- v" := (scale (-1) v) : vector_scope.
Notation "u - v" := (vadd u (scale (-1) v)) : vector_scope.
Notation "v / a" := (scale (/ a%R) v) (only parsing) : vector_scope.

Definition norm {V : InnerProductSpace} (v : V) : R := sqrt (dot v v).
Definition VectorSum {V : InnerProductSpace} (low high : Z) (f : Z -> V) : V := over vadd origin low high f.

(** * Domains. Every nonempty compact convex set is one. *)

Record Domain (V : InnerProductSpace) := {
  contains : V -> Prop;
  diam : R;
  proj : V -> V;
  argmin : V -> V -> V;  (* [argmin g v] is the minimiser of [dot g] that is nearest to v *)
  domain_convex : forall x y a, contains x -> contains y -> 0 <= a <= 1 -> contains (x + a * (y - x))%V;
  diam_bound : forall x y, contains x -> contains y -> norm (x - y)%V <= diam;
  diam_least : forall r, (forall x y, contains x -> contains y -> norm (x - y)%V <= r) -> diam <= r;
  proj_inside : forall v, contains (proj v);
  proj_nearest : forall v y, contains y -> norm (proj v - v)%V <= norm (y - v)%V;
  argmin_inside : forall g v, contains (argmin g v);
  argmin_least : forall g v y, contains y -> dot g (argmin g v) <= dot g y;
  argmin_nearest : forall g v y,
    contains y -> dot g (argmin g v) = dot g y -> norm (argmin g v - v)%V <= norm (y - v)%V;
}.
Arguments contains {_}. Arguments diam {_}. Arguments proj {_}. Arguments argmin {_}.

(** * Losses: a function, with a chosen vector at each point. Only hypotheses tie the two together. *)

Record Loss (V : InnerProductSpace) := {
  value : V -> R;
  grad : V -> V;
  prox : R -> V -> V;  (* every convex function on R^d has one *)
  prox_least : (forall x y, value x + dot (grad x) (y - x)%V <= value y) -> forall lam x y, 0 < lam ->
    value (prox lam x) + norm (prox lam x - x)%V ^ 2 / (2 * lam) <= value y + norm (y - x)%V ^ 2 / (2 * lam);
}.
Arguments value {_}. Arguments grad {_}. Arguments prox {_}.

Section Losses.
  Context {V : InnerProductSpace}.

  Definition everywhere (x : V) : Prop := True.

  Definition convex (f : Loss V) (X : V -> Prop) (mu : R) : Prop :=
    forall x y, X x -> X y -> value f x + dot (grad f x) (y - x)%V + mu / 2 * norm (y - x)%V ^ 2 <= value f y.

  Definition lipschitz (f : Loss V) (X : V -> Prop) (G : R) : Prop := forall x, X x -> norm (grad f x) <= G.

  Definition differentiable (f : Loss V) (X : V -> Prop) : Prop :=
    forall x eps, X x -> 0 < eps -> exists delta, 0 < delta /\ forall y, X y -> norm (y - x)%V < delta ->
    Rabs (value f y - value f x - dot (grad f x) (y - x)%V) <= eps * norm (y - x)%V.

  Definition smooth (f : Loss V) (X : V -> Prop) (H : R) : Prop :=
    differentiable f X /\ forall x y, X x -> X y -> norm (grad f x - grad f y)%V <= H * norm (x - y)%V.

  Definition close (f h : Loss V) (X : V -> Prop) (r : R) : Prop :=
    forall x, X x -> norm (grad f x - grad h x)%V <= r.
End Losses.

(** * Probability. Every function of the outcome counts as a random variable, as on a countable space. *)

Record FilteredExpectation (V : InnerProductSpace) := {
  outcome :> Type;
  some_outcome : outcome;
  alike : Z -> outcome -> outcome -> Prop;  (* the two outcomes cannot be told apart after this round *)
  integrable : (outcome -> R) -> Prop;
  E : (outcome -> R) -> R;
  E_given : (outcome -> R) -> Z -> outcome -> R;
  VectorE : (outcome -> V) -> V;
  VectorE_given : (outcome -> V) -> Z -> outcome -> V;
  alike_earlier : forall s t w w', (s <= t)%Z -> alike t w w' -> alike s w w';
  E_constant : forall c, integrable (fun _ => c) /\ E (fun _ => c) = c;
  E_linear : forall a A B, integrable A -> integrable B ->
    integrable (fun w => a * A w + B w) /\ E (fun w => a * A w + B w) = a * E A + E B;
  E_monotone : forall A B, integrable A -> integrable B -> (forall w, A w <= B w) -> E A <= E B;
  E_positive : forall A, integrable A -> (forall w, 0 < A w) -> 0 < E A;
  E_vector : forall A v, integrable (fun w => norm (A w)) -> E (fun w => dot (A w) v) = dot (VectorE A) v;
  E_size : forall A, integrable A -> integrable (fun w => Rabs (A w));
  E_dominated : forall A B, integrable B -> (forall w, - B w <= A w <= B w) -> integrable A;
  E_tower : forall A t, integrable A -> integrable (E_given A t) /\ E (E_given A t) = E A;
  E_known_number : forall A Y t,
    integrable A -> (forall w w', alike t w w' -> Y w = Y w') -> integrable (fun w => A w * Y w) ->
    integrable (fun w => E_given A t w * Y w) /\ E (fun w => A w * Y w) = E (fun w => E_given A t w * Y w);
  E_known_vector : forall A Y t,
    integrable (fun w => norm (A w)) -> (forall w w', alike t w w' -> Y w = Y w') ->
    integrable (fun w => dot (A w) (Y w)) ->
    integrable (fun w => dot (VectorE_given A t w) (Y w)) /\
    E (fun w => dot (A w) (Y w)) = E (fun w => dot (VectorE_given A t w) (Y w));
}.
Arguments some_outcome {_ _}. Arguments alike {_ _}. Arguments integrable {_ _}. Arguments E {_ _}.
Arguments E_given {_ _}. Arguments VectorE {_ _}. Arguments VectorE_given {_ _}.

(** A is known after round t. *)
Definition measurable {V} {Omega : FilteredExpectation V} {T : Type} (A : Omega -> T) (t : Z) : Prop :=
  forall w w', alike t w w' -> A w = A w'.
