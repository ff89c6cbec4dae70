(** The kernel's terms. An operator has two arguments: [Nil] pads them, and [Pair] makes room for more. *)

From Coq Require Export QArith.
From Regretcheck Require Export Basics.

Inductive sort := Integer | Real | Vector | Formula | Region | Function | Tuple.

Inductive operator :=
| Pair | Truth | Falsity | And | Or | Not | Implies | AtMost | Less | Equal | VectorEqual
| Plus | Minus | Neg | Times | Div | Reciprocal | Pow | Abs | Min | Max | Floor | Ceil | Whole | Ite
| Pi | Sqrt | Exp | Log | Log2 | Sin | Cos | Tan | Atan | GammaOf | Lambertw
| Zero | VectorPlus | VectorMinus | VectorNeg | Scale | ScaleRight | VectorDiv | VectorIte
| Dot | Norm | Coordinate | Diam | Proj | Argmin | Member
| Value | Grad | Convex | Lipschitz | Smooth | Close | Space | Prox | Dimension.

Inductive binder := All | SumOver | VectorSumOver | ProdOver | MaxOver | MinOver.

Inductive average := Surely | Integrable | Measurable | Expect | Given | VectorExpect | VectorGiven.

Record symbol := Symbol { name : positive; symbol_sort : sort; is_random : bool }.

Inductive term :=
| Nil
| Num (q : Q)
| Bound (n : nat)
| Var (s : symbol) (indices : term)
| Op (o : operator) (a b : term)
| Bind (o : binder) (low high body : term)
| Avg (o : average) (body time : term).

Notation Op0 o := (Op o Nil Nil).
Notation Op1 o a := (Op o a Nil).
Notation ForAll body := (Bind All Nil Nil body).

Fixpoint conjunction (parts : list term) : term :=
  match parts with [] => Op0 Truth | a :: rest => Op And a (conjunction rest) end.

(** Never [Integer]: which numbers are integers is for [is_integer] to say. *)
Definition sort_of (t : term) : sort :=
  match t with
  | Nil | Op (Pair | Space) _ _ => Tuple
  | Var s _ => match symbol_sort s with Integer => Real | other => other end
  | Op (Truth | Falsity | And | Or | Not | Implies | AtMost | Less | Equal | VectorEqual
       | Member | Convex | Lipschitz | Smooth | Close) _ _
  | Bind All _ _ _ | Avg (Surely | Integrable | Measurable) _ _ => Formula
  | Op (Zero | VectorPlus | VectorMinus | VectorNeg | Scale | ScaleRight | VectorDiv | VectorIte
       | Proj | Argmin | Grad | Prox) _ _
  | Bind VectorSumOver _ _ _ | Avg (VectorExpect | VectorGiven) _ _ => Vector
  | _ => Real
  end.

Fixpoint is_integer (t : term) : bool :=
  match t with
  | Num q => (Qden q =? 1)%positive
  | Bound _ | Op (Floor | Ceil | Whole | Dimension) _ _ => true
  | Var s _ => match symbol_sort s with Integer => true | _ => false end
  | Op (Plus | Minus | Times | Min | Max) a b | Op Ite _ (Op Pair a b) => is_integer a && is_integer b
  | Op (Neg | Abs) a _ | Op Pow a (Num (Zpos _ # 1)) | Bind (SumOver | ProdOver | MaxOver | MinOver) _ _ a =>
      is_integer a
  | _ => false
  end.

Fixpoint random (t : term) : bool :=
  match t with
  | Var s a => is_random s || random a
  | Op _ a b => random a || random b
  | Bind _ a b c => random a || random b || random c
  | Avg (Given | VectorGiven) _ _ => true
  | _ => false
  end.

(** * An order on terms. Soundness needs only that terms which compare as equal are equal. *)

Definition operator_code (o : operator) : positive :=
  match o with
  | Pair => 1 | Truth => 2 | Falsity => 3 | And => 4 | Or => 5 | Not => 6 | Implies => 7 | AtMost => 8
  | Less => 9 | Equal => 10 | VectorEqual => 11 | Plus => 12 | Minus => 13 | Neg => 14 | Times => 15
  | Div => 16 | Reciprocal => 17 | Pow => 18 | Abs => 19 | Min => 20 | Max => 21 | Floor => 22 | Ceil => 23
  | Whole => 24 | Ite => 25 | Pi => 26 | Sqrt => 27 | Exp => 28 | Log => 29 | Log2 => 30 | Sin => 31
  | Cos => 32 | Tan => 33 | Atan => 34 | GammaOf => 35 | Lambertw => 36 | Zero => 37 | VectorPlus => 38
  | VectorMinus => 39 | VectorNeg => 40 | Scale => 41 | ScaleRight => 42 | VectorDiv => 43 | VectorIte => 44
  | Dot => 45 | Norm => 46 | Coordinate => 47 | Diam => 48 | Proj => 49 | Argmin => 50 | Member => 51
  | Value => 52 | Grad => 53 | Convex => 54 | Lipschitz => 55 | Smooth => 56 | Close => 57 | Space => 58
  | Prox => 59 | Dimension => 60
  end.

Definition binder_code (o : binder) : positive :=
  match o with
  | All => 1 | SumOver => 2 | VectorSumOver => 3 | ProdOver => 4 | MaxOver => 5 | MinOver => 6
  end.

Definition average_code (o : average) : positive :=
  match o with
  | Surely => 1 | Integrable => 2 | Measurable => 3 | Expect => 4 | Given => 5 | VectorExpect => 6
  | VectorGiven => 7
  end.

Definition sort_code (o : sort) : positive :=
  match o with
  | Integer => 1 | Real => 2 | Vector => 3 | Formula => 4 | Region => 5 | Function => 6 | Tuple => 7
  end.

Notation "first ;; second" := (match first with Eq => second | other => other end)
  (at level 61, right associativity, only parsing).

Definition compare_symbols (s s' : symbol) : comparison :=
  Pos.compare (name s) (name s') ;; Pos.compare (sort_code (symbol_sort s)) (sort_code (symbol_sort s')) ;;
  Bool.compare (is_random s) (is_random s').

Definition rank (t : term) : positive :=
  match t with
  | Nil => 1 | Num _ => 2 | Bound _ => 3 | Var _ _ => 4 | Op _ _ _ => 5 | Bind _ _ _ _ => 6 | Avg _ _ _ => 7
  end.

Fixpoint compare (t u : term) : comparison :=
  match t, u with
  | Num p, Num q => Z.compare (Qnum p) (Qnum q) ;; Pos.compare (Qden p) (Qden q)
  | Bound m, Bound n => Nat.compare m n
  | Var s a, Var s' a' => compare_symbols s s' ;; compare a a'
  | Op o a b, Op o' a' b' => Pos.compare (operator_code o) (operator_code o') ;; compare a a' ;; compare b b'
  | Bind o a b c, Bind o' a' b' c' =>
      Pos.compare (binder_code o) (binder_code o') ;; compare c c' ;; compare b b' ;; compare a a'
  | Avg o a b, Avg o' a' b' => Pos.compare (average_code o) (average_code o') ;; compare a a' ;; compare b b'
  | Nil, Nil => Eq
  | _, _ => Pos.compare (rank t) (rank u)
  end.

Definition is_equal (c : comparison) : bool := match c with Eq => true | _ => false end.
Definition equal (t u : term) : bool := is_equal (compare t u).
Definition same_symbol (s s' : symbol) : bool := is_equal (compare_symbols s s').
Definition same_sort (s s' : sort) : bool := (sort_code s =? sort_code s')%positive.
Definition same_operator (o o' : operator) : bool := (operator_code o =? operator_code o')%positive.

Lemma operator_code_injective o o' : operator_code o = operator_code o' -> o = o'.
Proof. destruct o, o'; intro H; try reflexivity; discriminate H. Qed.

Lemma same_operator_eq o o' : same_operator o o' = true -> o = o'.
Proof. intro. now apply operator_code_injective, Pos.eqb_eq. Qed.

Lemma same_sort_eq s s' : same_sort s s' = true -> s = s'.
Proof. now destruct s, s'. Qed.

Ltac split_comparisons :=
  repeat match goal with
  | H : match ?c with Eq => _ | _ => _ end = Eq |- _ => destruct c eqn:?; try discriminate H
  | H : Pos.compare _ _ = Eq |- _ => apply Pos.compare_eq in H
  end.

Lemma compare_symbols_eq s s' : compare_symbols s s' = Eq -> s = s'.
Proof.
  destruct s as [n k r], s' as [n' k' r']. unfold compare_symbols. simpl. intro. split_comparisons.
  f_equal; [easy | now destruct k, k' | now destruct r, r'].
Qed.

Lemma same_symbol_eq s s' : same_symbol s s' = true -> s = s'.
Proof. unfold same_symbol. intro. apply compare_symbols_eq. now destruct compare_symbols. Qed.

Lemma same_symbol_refl s : same_symbol s s = true.
Proof. unfold same_symbol, compare_symbols. rewrite !Pos.compare_refl. now destruct is_random. Qed.

Lemma compare_eq t : forall u, compare t u = Eq -> t = u.
Proof.
  induction t; intros [] H; try discriminate H; simpl in H; split_comparisons; f_equal;
    auto using compare_symbols_eq, operator_code_injective, Nat.compare_eq.
  - destruct q, q0. simpl in *. f_equal; auto using Z.compare_eq.
  - now destruct o, o0.
  - now destruct o, o0.
Qed.

Lemma equal_eq t u : equal t u = true -> t = u.
Proof. unfold equal. intro. apply compare_eq. now destruct compare. Qed.

Definition among (t : term) (terms : list term) : bool := existsb (equal t) terms.

Lemma among_In t terms : among t terms = true -> In t terms.
Proof. intros (u & ? & ->%equal_eq)%existsb_exists. easy. Qed.

(** Takes apart what a check established. *)
Ltac checked :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H as []
  | H : _ || _ = false |- _ => apply orb_false_elim in H as []
  | H : negb _ = true |- _ => apply negb_true_iff in H
  | H : equal _ _ = true |- _ => apply equal_eq in H
  | H : same_sort _ _ = true |- _ => apply same_sort_eq in H
  | H : same_operator _ _ = true |- _ => apply same_operator_eq in H
  | H : Some _ = Some _ |- _ => injection H as H
  end.

Open Scope R_scope.
