(** Polynomials over the rationals, whose indeterminates are terms.

    Monomials and polynomials are kept in descending order, which makes them canonical. No proof needs that.
    In a polynomial for a vector, each monomial starts with its one vector. *)

From Regretcheck Require Export Binding.

Definition monomial := list term.
Definition polynomial := list (monomial * Q).

Definition reduced (q : Q) : Q := match Qden q with xH => q | _ => Qred q end.
Definition is_zero (q : Q) : bool := match Qnum q with Z0 => true | _ => false end.

Fixpoint compare_monomials (m n : monomial) : comparison :=
  match m, n with
  | [], [] => Eq | [], _ => Lt | _, [] => Gt
  | a :: m', b :: n' => compare a b ;; compare_monomials m' n'
  end.

Fixpoint join (m : monomial) : monomial -> monomial :=
  match m with
  | [] => fun n => n
  | a :: m' => fix with_m n :=
      match n with
      | [] => m
      | b :: n' => match compare a b with Lt => b :: with_m n' | _ => a :: join m' n end
      end
  end.

Definition prepend (m : monomial) (c : Q) (p : polynomial) : polynomial :=
  if is_zero c then p else (m, c) :: p.
Definition number (c : Q) : polynomial := prepend [] c [].
Definition atom (t : term) : polynomial := [([t], 1%Q)].

Fixpoint plus (p : polynomial) : polynomial -> polynomial :=
  match p with
  | [] => fun q => q
  | (m, c) :: p' => fix plus_p q :=
      match q with
      | [] => p
      | (n, d) :: q' =>
          match compare_monomials m n with
          | Gt => (m, c) :: plus p' q
          | Lt => (n, d) :: plus_p q'
          | Eq => prepend m (reduced (c + d)) (plus p' q')
          end
      end
  end.

Definition scaled (c : Q) (p : polynomial) : polynomial := map (fun x => (fst x, reduced (c * snd x))) p.
Definition opposite : polynomial -> polynomial := scaled (-1).
Definition minus (p q : polynomial) : polynomial := plus p (opposite q).

Fixpoint in_pairs (parts : list polynomial) : list polynomial :=
  match parts with p :: q :: rest => plus p q :: in_pairs rest | _ => parts end.
Definition total (parts : list polynomial) : polynomial :=
  fold_right plus [] (in_pairs (in_pairs (in_pairs parts))).

(** The linear map with these values on monomials. *)
Definition extend (f : monomial -> polynomial) (p : polynomial) : polynomial :=
  total (map (fun x => scaled (snd x) (f (fst x))) p).
Definition relabel (f : monomial -> monomial) (p : polynomial) : polynomial :=
  map (fun x => (f (fst x), snd x)) p.

Definition times (p q : polynomial) : polynomial := extend (fun m => relabel (join m) q) p.
Definition times_vector (p v : polynomial) : polynomial :=
  extend (fun m => relabel (fun n => hd Nil n :: join m (tl n)) v) p.

Definition in_order (o : operator) (a b : term) : term :=
  match compare a b with Gt => Op o b a | _ => Op o a b end.

Definition inner (u v : polynomial) : polynomial :=
  extend (fun m => extend (fun n => [(join [in_order Dot (hd Nil m) (hd Nil n)] (join (tl m) (tl n)), 1%Q)])
    v) u.

Fixpoint raised (p : polynomial) (n : nat) : polynomial :=
  match n with O => number 1 | S k => times p (raised p k) end.

Definition constant (p : polynomial) : option Q :=
  match p with [] => Some 0%Q | [([], c)] => Some c | _ => None end.

(** Never zero. *)
Definition leading (p : polynomial) : Q :=
  match p with (_, c) :: _ => if is_zero c then 1 else c | [] => 1 end.
Definition monic (p : polynomial) : polynomial := scaled (/ leading p) p.

(** * To terms and back *)

Definition monomial_term (m : monomial) (c : Q) : term := fold_right (Op Times) (Num c) m.

Fixpoint number_term (p : polynomial) : term :=
  match p with
  | [] => Num 0
  | [(m, c)] => monomial_term m c
  | (m, c) :: rest => Op Plus (monomial_term m c) (number_term rest)
  end.

Fixpoint vector_term (p : polynomial) : term :=
  match p with
  | [] => Op0 Zero
  | (m, c) :: rest => Op VectorPlus (Op Scale (monomial_term (tl m) c) (hd Nil m)) (vector_term rest)
  end.

Fixpoint read_monomial (t : term) : monomial * Q :=
  match t with
  | Num c => ([], c)
  | Op Times a rest => let (m, c) := read_monomial rest in (a :: m, c)
  | _ => ([t], 1%Q)
  end.

Fixpoint read_polynomial (t : term) : polynomial :=
  match t with Op Plus a rest => read_monomial a :: read_polynomial rest | _ => [read_monomial t] end.

(** * Reciprocals. 1/(ab) = (1/a)(1/b) and 1/(1/a) = a hold at zero too, because 1/0 is 0. *)

Fixpoint without (a : term) (m : monomial) : option monomial :=
  match m with
  | [] => None
  | b :: rest => if equal a b then Some rest else option_map (cons b) (without a rest)
  end.

Fixpoint divided (a : term) (p : polynomial) : option polynomial :=
  match p with
  | [] => Some []
  | (m, c) :: rest =>
      match without a m with
      | Some n => option_map (cons (n, c)) (divided a rest)
      | None => None
      end
  end.

Definition reciprocal_atom (a : term) : polynomial :=
  match a with Op Reciprocal t _ => read_polynomial t | _ => atom (Op1 Reciprocal (number_term (atom a))) end.

Fixpoint reciprocal_without (candidates : monomial) (p : polynomial) : polynomial :=
  match candidates with
  | a :: rest =>
      match divided a p with
      | Some q => times (reciprocal_atom a) (reciprocal_without rest q)
      | None => reciprocal_without rest p
      end
  | [] =>
      match constant p with
      | Some c => number (/ c)
      | None => scaled (/ leading p) (atom (Op1 Reciprocal (number_term (monic p))))
      end
  end.

Definition reciprocal (p : polynomial) : polynomial := reciprocal_without (fst (hd ([], 0%Q) p)) p.

(** * Values, given the values of the monomials *)

Lemma Q2R_reduced q : Q2R (reduced q) = Q2R q.
Proof. unfold reduced. destruct (Qden q); auto using Qeq_eqR, Qred_correct. Qed.

Lemma is_zero_spec q : is_zero q = true <-> Q2R q = 0.
Proof.
  rewrite <- Q2R_zero. transitivity (q == 0)%Q; [| split; auto using Qeq_eqR, eqR_Qeq].
  destruct q as [[] d]; unfold Qeq; simpl; easy.
Qed.

Lemma Q2R_inverse q : Q2R (/ q) = / Q2R q.
Proof.
  destruct q as [[] d]; try now apply Q2R_inv. unfold Q2R. simpl. now rewrite !Rmult_0_l, Rinv_0.
Qed.

Lemma leading_nonzero p : Q2R (leading p) <> 0.
Proof.
  destruct p as [| [m c] ?]; simpl; [| destruct (is_zero c) eqn:Zero]; rewrite ?Q2R_one; try lra.
  rewrite <- is_zero_spec. congruence.
Qed.

Lemma compare_monomials_eq m : forall n, compare_monomials m n = Eq -> m = n.
Proof. induction m; intros [] H; try easy. simpl in H. split_comparisons. f_equal; auto using compare_eq. Qed.

Fixpoint weigh (f : monomial -> R) (p : polynomial) : R :=
  match p with [] => 0 | x :: rest => Q2R (snd x) * f (fst x) + weigh f rest end.

Lemma weigh_prepend f m c p : weigh f (prepend m c p) = Q2R c * f m + weigh f p.
Proof. unfold prepend. destruct (is_zero c) eqn:Zero; [| easy]. apply is_zero_spec in Zero as ->. ring. Qed.

Lemma weigh_plus f p : forall q, weigh f (plus p q) = weigh f p + weigh f q.
Proof.
  induction p as [| [m c] p IH]; [intro; simpl; ring |]. induction q as [| [n d] q IHq]; [simpl; ring |].
  simpl in *. destruct compare_monomials eqn:Order; simpl; rewrite ?IHq, ?weigh_prepend, ?IH; simpl; try ring.
  apply compare_monomials_eq in Order as ->. rewrite Q2R_reduced, Q2R_plus. ring.
Qed.

Lemma weigh_scaled f c p : weigh f (scaled c p) = Q2R c * weigh f p.
Proof. induction p; simpl; rewrite ?IHp, ?Q2R_reduced, ?Q2R_mult; ring. Qed.

Lemma weigh_opposite f p : weigh f (opposite p) = - weigh f p.
Proof. unfold opposite. rewrite weigh_scaled, Q2R_integer. ring. Qed.

Lemma weigh_minus f p q : weigh f (minus p q) = weigh f p - weigh f q.
Proof. unfold minus. now rewrite weigh_plus, weigh_opposite. Qed.

Lemma weigh_monic f p : weigh f p = Q2R (leading p) * weigh f (monic p).
Proof. unfold monic. rewrite weigh_scaled, Q2R_inverse. field. apply leading_nonzero. Qed.

Lemma weigh_total f parts : weigh f (total parts) = fold_right (fun p x => weigh f p + x) 0 parts.
Proof.
  assert (Pairs : forall l, fold_right (fun p x => weigh f p + x) 0 (in_pairs l)
                            = fold_right (fun p x => weigh f p + x) 0 l).
  { fix IH 1. intros [| p [| q rest]]; try reflexivity. simpl. rewrite IH, weigh_plus. ring. }
  unfold total. do 3 (rewrite <- (Pairs parts); generalize (in_pairs parts); clear parts; intro parts).
  induction parts; simpl; now rewrite ?weigh_plus, ?IHparts.
Qed.

Lemma weigh_extend f g p : weigh f (extend g p) = weigh (fun m => weigh f (g m)) p.
Proof. unfold extend. rewrite weigh_total. induction p; simpl; now rewrite ?weigh_scaled, ?IHp. Qed.

Lemma weigh_relabel f g p : weigh f (relabel g p) = weigh (fun m => f (g m)) p.
Proof. induction p; simpl; now rewrite ?IHp. Qed.

Lemma weigh_factor f g c p : (forall m, f m = c * g m) -> weigh f p = c * weigh g p.
Proof. intro H. induction p; simpl; rewrite ?IHp, ?H; ring. Qed.

Lemma weigh_ext f g p : (forall m, f m = g m) -> weigh f p = weigh g p.
Proof. intro. f_equal. now apply functional_extensionality. Qed.

Section Values.
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V}.
  Context (e : valuation Omega) (b : nat -> Z) (w : Omega).

  Fixpoint product (m : monomial) : R := match m with [] => 1 | a :: rest => real e b w a * product rest end.

  (** A vector is known by its inner products. *)
  Definition product_along (u : V) (m : monomial) : R := dot (toV (eval e b w (hd Nil m))) u * product (tl m).

  Notation worth := (weigh product).
  Notation along u := (weigh (product_along u)).

  Lemma product_join m : forall n, product (join m n) = product m * product n.
  Proof.
    induction m as [| a m IH]; [intro; simpl; ring |]. induction n as [| c n IHn]; [simpl; ring |].
    simpl in *. destruct compare; simpl; rewrite ?IHn, ?IH; simpl; ring.
  Qed.

  Lemma worth_number c : worth (number c) = Q2R c.
  Proof. unfold number. rewrite weigh_prepend. simpl. ring. Qed.

  Lemma worth_atom t : worth (atom t) = real e b w t.
  Proof. simpl. rewrite Q2R_one. ring. Qed.

  Lemma along_atom u t : along u (atom t) = dot (toV (eval e b w t)) u.
  Proof. unfold product_along. simpl. rewrite Q2R_one. ring. Qed.

  Lemma worth_times p q : worth (times p q) = worth p * worth q.
  Proof.
    unfold times. rewrite weigh_extend, Rmult_comm. apply weigh_factor. intro m.
    rewrite weigh_relabel, Rmult_comm. apply weigh_factor, product_join.
  Qed.

  Lemma along_times u p v : along u (times_vector p v) = worth p * along u v.
  Proof.
    unfold times_vector. rewrite weigh_extend, Rmult_comm. apply weigh_factor. intro m.
    rewrite weigh_relabel, Rmult_comm. apply weigh_factor. intro n.
    unfold product_along. simpl. rewrite product_join. ring.
  Qed.

  Lemma worth_raised p n : worth (raised p n) = worth p ^ n.
  Proof. induction n; cbn [raised]; [rewrite worth_number; apply Q2R_one | now rewrite worth_times, IHn]. Qed.

  Lemma worth_constant p c : constant p = Some c -> worth p = Q2R c.
  Proof. destruct p as [| [[] ?] []]; intros [= <-]; simpl; rewrite ?Q2R_zero; ring. Qed.

  Lemma eval_monomial_term m c : eval e b w (monomial_term m c) = AR (Q2R c * product m).
  Proof. induction m; simpl; rewrite ?IHm; simpl; f_equal; ring. Qed.

  Lemma eval_number_term p : eval e b w (number_term p) = AR (worth p).
  Proof.
    induction p as [| [m c] [| x p] IH]; [simpl; now rewrite Q2R_zero | |].
    - simpl. rewrite eval_monomial_term. f_equal. ring.
    - change (number_term _) with (Op Plus (monomial_term m c) (number_term (x :: p))).
      cbn [eval]. now rewrite IH, eval_monomial_term.
  Qed.

  Lemma dot_vector_term u p : dot (toV (eval e b w (vector_term p))) u = along u p.
  Proof.
    induction p as [| [m c] p IH]; simpl; bilinear; [easy |].
    rewrite IH, eval_monomial_term. unfold product_along. simpl. ring.
  Qed.

  Lemma worth_inner u v :
    worth (inner u v) = dot (toV (eval e b w (vector_term u))) (toV (eval e b w (vector_term v))).
  Proof.
    unfold inner. rewrite weigh_extend, dot_vector_term. apply weigh_ext. intro m.
    unfold product_along. rewrite dot_comm, dot_vector_term, weigh_extend, Rmult_comm. apply weigh_factor.
    intro n.
    cbn [weigh fst snd]. rewrite !product_join, Q2R_one. unfold product_along, in_order.
    destruct compare; simpl; rewrite (dot_comm V (toV (eval e b w (hd Nil n)))); ring.
  Qed.

  Lemma worth_read t : worth (read_polynomial t) = real e b w t.
  Proof.
    assert (One : forall t, Q2R (snd (read_monomial t)) * product (fst (read_monomial t)) = real e b w t).
    { clear t. induction t; try destruct o; cbn [read_monomial fst snd product]; rewrite ?Q2R_one; try ring.
      - simpl. ring.
      - destruct (read_monomial t2). simpl in *. rewrite <- IHt2. ring. }
    induction t; try destruct o; cbn [read_polynomial weigh]; rewrite One, ?IHt2; auto using Rplus_0_r.
  Qed.

  Lemma product_without a m : forall n, without a m = Some n -> product m = real e b w a * product n.
  Proof.
    induction m as [| c m IH]; simpl; intros n H; [easy |]. destruct equal eqn:?; [checked; now subst |].
    destruct (without a m); [| easy]. injection H as <-. simpl. erewrite IH by easy. ring.
  Qed.

  Lemma worth_divided a p : forall q, divided a p = Some q -> worth p = real e b w a * worth q.
  Proof.
    induction p as [| [m c] p IH]; simpl; intros q H; [injection H as <-; simpl; ring |].
    destruct without eqn:W; [| easy]. destruct divided; [| easy]. injection H as <-. simpl.
    rewrite (IH _ eq_refl), (product_without _ _ _ W). ring.
  Qed.

  Lemma worth_reciprocal p : worth (reciprocal p) = / worth p.
  Proof.
    assert (Atom : forall q, worth (atom (Op1 Reciprocal (number_term q))) = / worth q).
    { intro. rewrite worth_atom. simpl. now rewrite eval_number_term. }
    unfold reciprocal. generalize (fst (hd ([], 0%Q) p)). intro candidates. revert p.
    induction candidates as [| a rest IH]; intro p; cbn [reciprocal_without].
    - destruct constant eqn:C; [now rewrite worth_number, Q2R_inverse, (worth_constant _ _ C) |].
      now rewrite weigh_scaled, Atom, Q2R_inverse, <- Rinv_mult, <- weigh_monic.
    - destruct divided eqn:D; [| easy]. rewrite worth_times, IH, (worth_divided _ _ _ D), Rinv_mult. f_equal.
      destruct a; try destruct o; unfold reciprocal_atom; rewrite ?Atom, ?worth_atom; try reflexivity.
      simpl. now rewrite worth_read, Rinv_inv.
  Qed.
End Values.

Notation worth e b w := (weigh (product e b w)).
Notation along e b w u := (weigh (product_along e b w u)).
