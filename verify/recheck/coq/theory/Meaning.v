(** What a term means. An argument of the wrong sort counts as a default, so no term has to be well sorted. *)

From Coq Require Export Qreals.
From Regretcheck Require Export Terms Instances.

Section Meaning.
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V}.

  (* [eval] makes no [AZ]. Plain.v does, to state claims over Z. *)
  Inductive val :=
  | ANil | APair (a b : val) | AZ (n : Z) | AR (x : R) | AV (v : V) | AP (p : Prop)
  | ADomain (X : Domain V) | ALoss (f : Loss V).

  Definition toR a := match a with AR x => x | AZ n => IZR n | _ => 0 end.
  Definition toZ a := match a with AZ n => n | AR x => floor x | _ => 0%Z end.
  Definition toV a := match a with AV v => v | _ => origin end.
  Definition toP a := match a with AP p => p | _ => False end.
  Definition toDomain a := match a with ADomain X => X | _ => segment origin end.
  Definition toLoss a := match a with ALoss f => f | _ => quadratic origin end.
  Definition toSet a := match a with ADomain X => contains X | _ => everywhere end.
  Definition first a := match a with APair x _ => x | _ => ANil end.
  Definition second a := match a with APair _ y => y | _ => ANil end.
  Fixpoint toIndices a := match a with APair i rest => toZ i :: toIndices rest | _ => [] end.

  Definition cast (s : sort) (a : val) : val :=
    match s with
    | Integer => AR (IZR (toZ a))
    | Real => AR (toR a)
    | Vector => AV (toV a)
    | Formula => AP (toP a)
    | Region => ADomain (toDomain a)
    | Function => ALoss (toLoss a)
    | Tuple => ANil
    end.

  Definition operate (o : operator) (a b : val) : val :=
    match o with
    | Pair => APair a b
    | Truth => AP True
    | Falsity => AP False
    | And => AP (toP a /\ toP b)
    | Or => AP (toP a \/ toP b)
    | Not => AP (~ toP a)
    | Implies => AP (toP a -> toP b)
    | AtMost => AP (toR a <= toR b)
    | Less => AP (toR a < toR b)
    | Equal => AP (toR a = toR b)
    | VectorEqual => AP (toV a = toV b)
    | Plus => AR (toR a + toR b)
    | Minus => AR (toR a - toR b)
    | Neg => AR (- toR a)
    | Times => AR (toR a * toR b)
    | Div => AR (toR a / toR b)
    | Reciprocal => AR (/ toR a)
    | Pow => AR (power (toR a) (toR b))
    | Abs => AR (Rabs (toR a))
    | Min => AR (Rmin (toR a) (toR b))
    | Max => AR (Rmax (toR a) (toR b))
    | Floor | Whole => AR (IZR (floor (toR a)))
    | Ceil => AR (IZR (ceil (toR a)))
    | Ite => AR (If (toP a) (toR (first b)) (toR (second b)))
    | Pi => AR PI
    | Sqrt => AR (sqrt (toR a))
    | Exp => AR (exp (toR a))
    | Log => AR (ln (toR a))
    | Log2 => AR (log2 (toR a))
    | Sin => AR (sin (toR a))
    | Cos => AR (cos (toR a))
    | Tan => AR (tan (toR a))
    | Atan => AR (atan (toR a))
    | GammaOf => AR (Gamma (toR a))
    | Lambertw => AR (lambertw (toR a))
    | Zero => AV origin
    | VectorPlus => AV (toV a + toV b)%V
    | VectorMinus => AV (toV a - toV b)%V
    | VectorNeg => AV (- toV a)%V
    | Scale => AV (toR a * toV b)%V
    | ScaleRight => AV (toR b * toV a)%V
    | VectorDiv => AV (toV a / toR b)%V
    | VectorIte => AV (If (toP a) (toV (first b)) (toV (second b)))
    | Dot => AR (dot (toV a) (toV b))
    | Norm => AR (norm (toV a))
    | Coordinate => AR (coordinate (toV a) (toZ b))
    | Diam => AR (diam (toDomain a))
    | Proj => AV (proj (toDomain a) (toV b))
    | Argmin => AV (argmin (toDomain a) (toV (first b)) (toV (second b)))
    | Member => AP (contains (toDomain b) (toV a))
    | Value => AR (value (toLoss a) (toV b))
    | Grad => AV (grad (toLoss a) (toV b))
    | Convex => AP (convex (toLoss a) (toSet (first b)) (toR (second b)))
    | Lipschitz => AP (lipschitz (toLoss a) (toSet (first b)) (toR (second b)))
    | Smooth => AP (smooth (toLoss a) (toSet (first b)) (toR (second b)))
    | Close => AP (close (toLoss a) (toLoss (first b)) (toSet (first (second b))) (toR (second (second b))))
    | Space => ANil
    | Prox => AV (prox (toLoss a) (toR (first b)) (toV (second b)))
    | Dimension => AR (IZR (dimension V))
    end.

  Definition range_over (o : binder) (low high : Z) (f : Z -> val) : val :=
    match o with
    | All => AP (forall k, toP (f k))
    | SumOver => AR (Sum low high (fun k => toR (f k)))
    | VectorSumOver => AV (VectorSum low high (fun k => toV (f k)))
    | ProdOver => AR (Product low high (fun k => toR (f k)))
    | MaxOver => AR (Maximum low high (fun k => toR (f k)))
    | MinOver => AR (Minimum low high (fun k => toR (f k)))
    end.

  Definition average_over (o : average) (A : Omega -> val) (time : Z) (w : Omega) : val :=
    match o with
    | Surely => AP (forall w, toP (A w))
    | Integrable => AP (integrable (fun w => toR (A w)))
    | Measurable => AP (measurable A time)
    | Expect => AR (E (fun w => toR (A w)))
    | Given => AR (E_given (fun w => toR (A w)) time w)
    | VectorExpect => AV (VectorE (fun w => toV (A w)))
    | VectorGiven => AV (VectorE_given (fun w => toV (A w)) time w)
    end.

  Definition valuation := symbol -> list Z -> Omega -> val.
  Definition push (k : Z) (bound : nat -> Z) (n : nat) : Z := match n with O => k | S m => bound m end.
  Definition seen_by (s : symbol) (w : Omega) : Omega := if is_random s then w else some_outcome.

  Fixpoint eval (e : valuation) (bound : nat -> Z) (w : Omega) (t : term) : val :=
    match t with
    | Nil => ANil
    | Num q => AR (Q2R q)
    | Bound n => AR (IZR (bound n))
    | Var s a => cast (symbol_sort s) (e s (toIndices (eval e bound w a)) (seen_by s w))
    | Op o a b => operate o (eval e bound w a) (eval e bound w b)
    | Bind o low high body =>
        range_over o (toZ (eval e bound w low)) (toZ (eval e bound w high))
          (fun k => eval e (push k bound) w body)
    | Avg o body time =>
      average_over o (fun w => eval e bound w body) (toZ (eval e bound some_outcome time)) w
    end.

  Lemma eval_sort e b w t : sort_of t <> Tuple -> eval e b w t = cast (sort_of t) (eval e b w t).
  Proof. destruct t as [| | | [? [] ?] | [] | [] | []]; easy. Qed.

  Lemma eval_real e b w t : sort_of t = Real -> eval e b w t = AR (toR (eval e b w t)).
  Proof. intro H. rewrite eval_sort at 1; now rewrite H. Qed.

  Lemma eval_vector e b w t : sort_of t = Vector -> eval e b w t = AV (toV (eval e b w t)).
  Proof. intro H. rewrite eval_sort at 1; now rewrite H. Qed.

  Lemma eval_formula e b w t : sort_of t = Formula -> eval e b w t = AP (toP (eval e b w t)).
  Proof. intro H. rewrite eval_sort at 1; now rewrite H. Qed.

  Lemma eval_not_formula e b w t : sort_of t <> Formula -> toP (eval e b w t) = False.
  Proof. destruct t as [| | | [? [] ?] | [] | [] | []]; easy. Qed.

  Lemma eval_fixed e w w' t : forall b, random t = false -> eval e b w t = eval e b w' t.
  Proof.
    induction t; simpl; intros b H; checked; try easy.
    - unfold seen_by. now rewrite H, IHt.
    - now rewrite IHt1, IHt2.
    - rewrite IHt1, IHt2 by easy. f_equal. extensionality k. auto.
    - now destruct o.
  Qed.

  Lemma Q2R_integer n : Q2R (n # 1) = IZR n.
  Proof. unfold Q2R. simpl. field. Qed.

  Lemma size_induction (P : term -> Prop) :
    (forall t, match t with
               | Op _ a b => P a /\ P b /\ match a with Op _ x _ => P x | _ => True end
                             /\ match b with Op _ x y => P x /\ P y | _ => True end
               | Var _ a => P a
               | Bind _ a b c => P a /\ P b /\ P c
               | Avg _ a b => P a /\ P b
               | _ => True
               end -> P t) -> forall t, P t.
  Proof.
    intros H t. enough (P t /\ match t with Op _ x y => P x /\ P y | _ => True end) by easy.
    induction t; (split; [apply H |]); try tauto. destruct t1; tauto.
  Qed.

  Lemma eval_integer e w t : forall b, is_integer t = true -> exists n, eval e b w t = AR (IZR n).
  Proof.
    induction t as [[| q | | s | o x y | o x y z |] IH] using size_induction; intros b H; try discriminate H.
    - destruct q as [n d]. apply Pos.eqb_eq in H. simpl in *. subst. rewrite Q2R_integer. eauto.
    - simpl. eauto.
    - simpl in *. destruct (symbol_sort s); try discriminate. simpl. eauto.
    - destruct IH as (X & Y & _ & Inner).
      destruct o; try discriminate H; simpl in *; eauto; checked;
        try (destruct (X b) as [m ->]; [assumption |]); try (destruct (Y b) as [n ->]; [assumption |]); simpl;
        rewrite <- ?plus_IZR, <- ?minus_IZR, <- ?opp_IZR, <- ?mult_IZR, <- ?abs_IZR, <- ?min_IZR, <- ?max_IZR;
        eauto.
      + destruct y as [| [[| n |] []] | | | | |]; try discriminate H. destruct (X b H) as [m ->].
        simpl. rewrite Q2R_integer, power_IZR. simpl. rewrite pow_IZR. eauto.
      + destruct y as [| | | | [] y z | |]; try discriminate H. checked. destruct Inner as [Yes No]. simpl.
        destruct (Yes b H) as [m ->]. destruct (No b H0) as [n ->]. simpl. rewrite <- If_map. eauto.
    - destruct IH as (_ & _ & Body). set (f k := eval e (push k b) w z).
      assert (F : forall k, toR (f k) = IZR (toZ (f k))).
      { intro k. unfold f. destruct (Body (push k b)) as [n ->]; [now destruct o |]. simpl.
        now rewrite floor_IZR. }
      assert (Fold : forall c cZ s l h, (forall m n, IZR (cZ m n) = c (IZR m) (IZR n)) ->
                exists n, AR (over c (IZR s) l h (fun k => toR (f k))) = AR (IZR n)).
      { intros c cZ s l h C. exists (over cZ s l h (fun k => toZ (f k))). f_equal.
        apply (over_related (fun x n => x = IZR n)); [easy |]. intros; subst. now rewrite C, F. }
      destruct o; try discriminate H; simpl; unfold Maximum, Minimum; unfold f in *;
        rewrite ?(F (toZ _)), <- ?If_map; eapply Fold; eauto using plus_IZR, mult_IZR, max_IZR, min_IZR.
  Qed.

  Lemma eval_whole e b w t : is_integer t = true -> eval e b w t = AR (IZR (toZ (eval e b w t))).
  Proof. intro H. destruct (eval_integer e w t b H) as [n ->]. simpl. now rewrite floor_IZR. Qed.
End Meaning.

Arguments val : clear implicits.
Arguments valuation {V} Omega.

Notation real e b w t := (toR (eval e b w t)).
Notation holds e b w t := (toP (eval e b w t)).

Definition valid (formula : term) : Prop :=
  forall V (Omega : FilteredExpectation V) (e : valuation Omega) b w, holds e b w formula.

Lemma Q2R_zero : Q2R 0 = 0. Proof. apply Q2R_integer. Qed.
Lemma Q2R_one : Q2R 1 = 1. Proof. apply Q2R_integer. Qed.
