(** Runs a whole proof. [accepted_valid] is the one theorem that an exported proof calls. *)

From Coq Require Import MSetPositive FMapPositive.
From Coq Require Uint63 PArray.
From Regretcheck Require Export Rules.

(** * Unpacking. It needs no proof: whatever steps come out are checked.

    Coq reads long literals slowly, so a machine integer holds three numbers of 20 bits. *)

Definition packed := PArray.array Uint63.int.

Module Unpack.
  Import Uint63.

  Fixpoint bits (fuel : nat) (x : int) : positive :=
    match fuel with
    | S more => if (x <=? 1)%uint63 then xH else (if is_even x then xO else xI) (bits more (x >> 1)%uint63)
    | O => xH
    end.

  Definition field (x place : int) : positive := bits 20 ((x >> place) land 1048575)%uint63.

  Definition triples (data : packed) : list (positive * positive * positive) :=
    snd (Z.iter (to_Z (PArray.length data))
           (fun '(next, rest) => let i := (next - 1)%uint63 in let x := PArray.get data i in
                                 (i, (field x 0%uint63, field x 20%uint63, field x 40%uint63) :: rest))
           (PArray.length data, [])).
End Unpack.

Definition lookup {A} (default : A) (table : PositiveMap.t A) (i : positive) : A :=
  match PositiveMap.find i table with Some x => x | None => default end.

(** Numbers the entries from 2, since 1 stands for nothing. Each entry may use those before it. *)
Definition tabulate {A B} (entry : PositiveMap.t B -> A -> B) (rows : list A) : PositiveMap.t B :=
  snd (fold_left (fun '(i, table) row => (Pos.succ i, PositiveMap.add i (entry table row) table))
         rows (2%positive, PositiveMap.empty B)).

Definition with_arguments (shape a b : term) : term :=
  match shape, a with
  | Var s _, _ => Var s a
  | Op o _ _, _ => Op o a b
  | Bind o _ _ _, Op _ low high => Bind o low high b
  | Bind o _ _ _, _ => Bind o Nil Nil b
  | Avg o _ _, _ => Avg o a b
  | _, _ => shape
  end.

(** A row is the place of a shape, then the places of two earlier terms. *)
Definition unpack_terms (shapes : list term) (data : packed) : positive -> term :=
  let shape := lookup Nil (tabulate (fun _ t => t) shapes) in
  let row table '(s, a, b) := with_arguments (shape s) (lookup Nil table a) (lookup Nil table b) in
  lookup Nil (tabulate row (Unpack.triples data)).

Record step := Step { step_rule : rule; step_premises : list positive; step_details : list positive }.

(** A step is two rows that end in 1: the place of its rule and those of its premises, then its details. *)
Definition unpack_steps (rules : list rule) (data : packed) : list step :=
  let rule := lookup Conjoin (tabulate (fun _ r => r) rules) in
  let add x rows :=
    match x, rows with
    | xH, _ => [] :: rows
    | _, row :: rest => (x :: row) :: rest
    | _, _ => rows
    end in
  let fix paired rows :=
    match rows with
    | (r :: premises) :: details :: rest => Step (rule r) premises details :: paired rest
    | _ => []
    end in
  paired (fold_right (fun '(x, y, z) rows => add x (add y (add z rows))) [] (Unpack.triples data)).

(** * Checking *)

Inductive ruling := Accepted | RejectedAt (step : N) | ProvesSomethingElse.

Section Checking.
  Context (known : list term) (decide : oracle) (goal : term).

  Fixpoint run (table : positive -> term) (steps : list step) (place : positive)
      (done : PositiveMap.t sequent) : ruling :=
    match steps with
    | Step r premises details :: rest =>
        match derive known decide table r (map (lookup trivial_sequent done) premises) details with
        | Some q => run table rest (Pos.succ place) (PositiveMap.add place q done)
        | None => RejectedAt (Pos.pred_N place)
        end
    | [] =>
        let last := lookup trivial_sequent done (Pos.pred place) in
        if PositiveSet.is_empty (hypotheses last) && equal (conclusion last) goal then Accepted
          else ProvesSomethingElse
    end.

  Definition check (shapes : list term) (rules : list rule) (terms steps : packed) : ruling :=
    run (unpack_terms shapes terms) (unpack_steps rules steps) 2 (PositiveMap.empty sequent).

  Theorem accepted_valid shapes rules terms steps :
    Forall valid known -> sound_oracle decide -> check shapes rules terms steps = Accepted -> valid goal.
  Proof.
    intros Known Decide H V Omega. revert H. unfold check.
    generalize (unpack_terms shapes terms) (unpack_steps rules steps) 2%positive. intros table all.
    assert (Done : forall i,
      true_sequent table (Omega := Omega) (lookup trivial_sequent (PositiveMap.empty _) i)).
    { intro. unfold lookup. now rewrite PositiveMap.gempty. }
    revert Done. generalize (PositiveMap.empty sequent).
    induction all as [| [r premises details] rest IH]; intros done Done place; cbn [run].
    - destruct andb eqn:Last; [intros _ e b w | easy]. apply andb_prop in Last as [Empty <-%equal_eq].
      apply Done. intros h In. apply PositiveSet.is_empty_spec in Empty. destruct (Empty h In).
    - destruct derive as [q |] eqn:Derived; [| easy]. apply IH. intro i. unfold lookup.
      destruct (Pos.eq_dec i place) as [-> |];
        [rewrite PositiveMap.gss | rewrite PositiveMap.gso by easy; apply Done].
      refine (derive_true _ _ _ Known Decide _ _ _ _ _ Derived). apply Forall_map, Forall_forall. auto.
  Qed.
End Checking.

(** Runs the check once, in Coq's kernel. Only if it fails is it run again, to say where. *)
Ltac run_check :=
  first [ abstract vm_cast_no_check (eq_refl Accepted)
        | lazymatch goal with |- ?check = _ => let result := eval vm_compute in check in fail 1 result end ].

Definition nothing : Forall valid [] := Forall_nil valid.
Definition cite {t known} : valid t -> Forall valid known -> Forall valid (t :: known) :=
  @Forall_cons _ valid t known.

Definition no_oracle : oracle := fun _ _ => false.

Lemma no_oracle_sound : sound_oracle no_oracle.
Proof. easy. Qed.
