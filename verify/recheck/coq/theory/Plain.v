(** A second reading of terms, equal to [eval], that computes to what one would write by hand: integers in Z,
    literal powers, hypotheses one by one. spelling.py prints the same, and Coq checks that they agree. *)

From Regretcheck Require Export Meaning.

Section Plain.
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V}.
  Implicit Types (e : valuation Omega) (w : Omega) (x y : val V).

  Definition plain_operate (o : operator) x y : val V :=
    let on_integers f := match x, y with AZ m, AZ n => f m n | _, _ => operate o x y end in
    match o with
    | Plus => on_integers (fun m n => AZ (m + n))
    | Minus => on_integers (fun m n => AZ (m - n))
    | Times => on_integers (fun m n => AZ (m * n))
    | Min => on_integers (fun m n => AZ (Z.min m n))
    | Max => on_integers (fun m n => AZ (Z.max m n))
    | AtMost => on_integers (fun m n => AP (m <= n)%Z)
    | Less => on_integers (fun m n => AP (m < n)%Z)
    | Equal => on_integers (fun m n => AP (m = n))
    | Neg => match x with AZ n => AZ (- n) | _ => operate o x y end
    | Abs => match x with AZ n => AZ (Z.abs n) | _ => operate o x y end
    | Ite => match y with APair (AZ m) (AZ n) => AZ (If (toP x) m n) | _ => operate o x y end
    | Floor | Whole => AZ (floor (toR x))
    | Ceil => AZ (ceil (toR x))
    | Dimension => AZ (dimension V)
    | _ => operate o x y
    end.

  Definition plain_average (o : average) (k : sort) (A : Omega -> val V) (time : Z) w : val V :=
    match o, k with
    | Measurable, Real => AP (measurable (fun w => toR (A w)) time)
    | Measurable, Vector => AP (measurable (fun w => toV (A w)) time)
    | Measurable, Formula => AP (measurable (fun w => toP (A w)) time)
    | Measurable, Region => AP (measurable (fun w => toDomain (A w)) time)
    | Measurable, Function => AP (measurable (fun w => toLoss (A w)) time)
    | _, _ => average_over o A time w
    end.

  Fixpoint says_nothing (t : term) : bool :=
    match t with
    | Op Truth _ _ => true
    | Op And a b => if says_nothing a then says_nothing b else false
    | _ => false
    end.

  Definition small_exponent (t : term) : option nat :=
    match t with
    | Num (Zpos n # 1) => if (n <=? 64)%positive then Some (Pos.to_nat n) else None
    | _ => None
    end.

  Definition as_written (o : operator) (b : term) x y : val V :=
    match o with
    | And => if says_nothing b then AP (toP x) else operate o x y
    | Or => match b with Op Falsity _ _ => AP (toP x) | _ => operate o x y end
    | Pow => match small_exponent b with Some n => AR (toR x ^ n) | None => operate o x y end
    | _ => plain_operate o x y
    end.

  Fixpoint in_reals x : val V :=
    match x with AZ n => AR (IZR n) | APair a b => APair (in_reals a) (in_reals b) | _ => x end.

  Fixpoint plain e (bound : nat -> Z) w (t : term) : val V :=
    match t with
    | Nil => ANil
    | Num (n # 1) => AZ n
    | Num (n # d) => AR (IZR n / IZR (Zpos d))
    | Bound n => AZ (bound n)
    | Var s a =>
        let x := e s (toIndices (plain e bound w a)) (seen_by s w) in
        match symbol_sort s with Integer => AZ (toZ x) | k => cast k x end
    | Op o a b => as_written o b (plain e bound w a) (plain e bound w b)
    | Bind o low high body =>
        range_over o (toZ (plain e bound w low)) (toZ (plain e bound w high))
          (fun k => plain e (push k bound) w body)
    | Avg o body time =>
        plain_average o (sort_of body) (fun w => in_reals (plain e bound w body))
          (toZ (plain e bound some_outcome time)) w
    end.

  Fixpoint assuming e b w (premises : term) (goal : Prop) : Prop :=
    match premises with
    | Op And p rest => toP (plain e b w p) -> assuming e b w rest goal
    | Op Truth _ _ => goal
    | _ => toP (plain e b w premises) -> goal
    end.

  Definition stated e b w (t : term) : Prop :=
    match t with
    | Op Implies premises goal => assuming e b w premises (toP (plain e b w goal))
    | _ => toP (plain e b w t)
    end.

  Lemma toR_in_reals x : toR (in_reals x) = toR x. Proof. now destruct x. Qed.
  Lemma toZ_in_reals x : toZ (in_reals x) = toZ x. Proof. destruct x; simpl; auto using floor_IZR. Qed.
  Lemma toV_in_reals x : toV (in_reals x) = toV x. Proof. now destruct x. Qed.
  Lemma toP_in_reals x : toP (in_reals x) = toP x. Proof. now destruct x. Qed.
  Lemma toDomain_in_reals x : toDomain (in_reals x) = toDomain x. Proof. now destruct x. Qed.
  Lemma toSet_in_reals x : toSet (in_reals x) = toSet x. Proof. now destruct x. Qed.
  Lemma toLoss_in_reals x : toLoss (in_reals x) = toLoss x. Proof. now destruct x. Qed.
  Lemma first_in_reals x : first (in_reals x) = in_reals (first x). Proof. now destruct x. Qed.
  Lemma second_in_reals x : second (in_reals x) = in_reals (second x). Proof. now destruct x. Qed.
  Lemma toIndices_in_reals x : toIndices (in_reals x) = toIndices x.
  Proof. induction x; simpl; now rewrite ?toZ_in_reals, ?IHx2. Qed.

  Ltac same_in_reals :=
    rewrite ?second_in_reals, ?first_in_reals, ?toR_in_reals, ?toZ_in_reals, ?toV_in_reals, ?toP_in_reals,
      ?toDomain_in_reals, ?toSet_in_reals, ?toLoss_in_reals.

  Lemma operate_in_reals o x y : operate o (in_reals x) (in_reals y) = in_reals (operate o x y).
  Proof. destruct o; simpl; same_in_reals; reflexivity. Qed.

  Lemma plain_operate_in_reals o x y : in_reals (plain_operate o x y) = in_reals (operate o x y).
  Proof.
    destruct o; try reflexivity; unfold plain_operate;
      repeat match goal with |- context [match ?a with ANil => _ | _ => _ end] => destruct a;
        try reflexivity end;
      simpl; apply f_equal; auto using plus_IZR, minus_IZR, mult_IZR, opp_IZR, abs_IZR, min_IZR, max_IZR,
        If_map;
      apply propositional_extensionality; split; auto using IZR_le, le_IZR, IZR_lt, lt_IZR, eq_IZR;
        congruence.
  Qed.

  Lemma says_nothing_holds e b w t : says_nothing t = true -> holds e b w t.
  Proof. induction t; try easy. destruct o; try easy. simpl. destruct (says_nothing t1); [auto | easy]. Qed.

  Lemma measurable_through {A B} (f : A -> B) (X : Omega -> A) time :
    (forall a a', f a = f a' -> a = a') -> measurable X time = measurable (fun w => f (X w)) time.
  Proof. intro. apply propositional_extensionality. split; intros Known w w' ?; [f_equal |]; auto. Qed.

  Theorem plain_eval e t : forall b w, in_reals (plain e b w t) = eval e b w t.
  Proof.
    induction t; intros b w; cbn [plain eval].
    - easy.
    - destruct q as [n []]; try easy. now rewrite Q2R_integer.
    - easy.
    - rewrite <- IHt, toIndices_in_reals. now destruct symbol_sort.
    - rewrite <- IHt1, <- IHt2, operate_in_reals.
      destruct o; try apply plain_operate_in_reals; unfold as_written.
      + destruct says_nothing eqn:H; [| easy]. apply (says_nothing_holds e b w) in H.
        rewrite <- IHt2, toP_in_reals in H. simpl. apply f_equal, propositional_extensionality. tauto.
      + destruct t2 as [| | | | [] | |]; try reflexivity. simpl. apply f_equal, propositional_extensionality.
        tauto.
      + destruct t2 as [| [[] []] | | | | |]; try reflexivity. unfold small_exponent.
        destruct Pos.leb; [| easy].
        simpl. now rewrite power_IZR.
    - rewrite <- IHt1, <- IHt2, <- (functional_extensionality _ _ (fun k => IHt3 (push k b) w)),
        !toZ_in_reals.
      destruct o; simpl; apply f_equal;
        [apply (f_equal (fun p => forall k : Z, p k : Prop)) | f_equal ..]; extensionality k;
          now same_in_reals.
    - rewrite (functional_extensionality _ _ (IHt1 b)), <- IHt2, toZ_in_reals. destruct o; try reflexivity.
      unfold plain_average. destruct (sort_of t1) eqn:Sort; try reflexivity; simpl; apply f_equal;
        pose proof (fun w => eval_sort e b w t1) as Cast; rewrite Sort in Cast;
        rewrite (functional_extensionality (fun w => eval e b w t1) _ (fun w => Cast w ltac:(easy)));
        [ apply (measurable_through AR) | apply (measurable_through AV) | apply (measurable_through AP)
        | apply (measurable_through ADomain) | apply (measurable_through ALoss) ]; congruence.
  Qed.

  Lemma stated_holds e b w t : stated e b w t <-> holds e b w t.
  Proof.
    assert (Same : forall t, toP (plain e b w t) <-> holds e b w t)
      by (intro; now rewrite <- plain_eval, toP_in_reals).
    assert (Assuming : forall p goal, assuming e b w p goal <-> (holds e b w p -> goal)).
    { intros p goal. induction p; try destruct o; cbn [assuming]; rewrite ?Same, ?IHp2; try reflexivity;
        simpl; tauto. }
    destruct t as [| | | | [] | |]; try apply Same. unfold stated. now rewrite Assuming, Same.
  Qed.
End Plain.

(** A claim's formula has two halves: its conclusion, and the conditions under which its terms are defined. *)
Inductive half := Conclusion | Definedness.

Definition half_of (which : half) (t : term) : term :=
  match t with
  | Op Implies premises (Op And conclusion conditions) =>
      Op Implies premises match which with Conclusion => conclusion | Definedness => conditions end
  | _ => t
  end.

Lemma valid_stated t which V (Omega : FilteredExpectation V) (e : valuation Omega) :
  valid t -> stated e (fun _ => 0%Z) some_outcome (half_of which t).
Proof.
  intro H. apply stated_holds. specialize (H V Omega e (fun _ => 0%Z) some_outcome).
  destruct t as [| | | | [] premises goal | |]; try exact H. destruct goal as [| | | | [] | |]; try exact H.
  destruct which; simpl in *; tauto.
Qed.

Lemma stated_valid t : (forall V (Omega : FilteredExpectation V) (e : valuation Omega) b w, stated e b w t) ->
  valid t.
Proof. intros H V Omega e b w. apply stated_holds, H. Qed.

Definition nth_index (n : nat) (indices : list Z) : Z := nth n indices 0%Z.

(** In comparing a statement with its reading, unfold the reading and leave the mathematics alone. *)
Strategy expand [
  half_of stated assuming plain as_written plain_operate plain_average in_reals operate range_over
  average_over cast toR toZ toV toP toDomain toSet toLoss first second push seen_by nth_index nth
].
