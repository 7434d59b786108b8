//! Concepts to rules. Nested expressions stay nested, so that rules are in the user's vocabulary;
//! a fresh class is made only where a rule cannot say the thing directly.

use super::concept::{Concept, Role};
use super::split::pairs;
use crate::logic::{Atom, Head, Kind, Origin, Pred, Range, Rule, Symbols, Term, Unifier};
use crate::owl::vocab::owl;
use crate::results::Untranslated;

/// Past so many combinations, a part gets a fresh class.
const MAX_COMBINATIONS: usize = 256;

/// Counting to n takes n² atoms.
pub(super) const MAX_COUNT: u32 = 12;

/// `body → disjuncts[0] ∨ disjuncts[1] ∨ …`
#[derive(Clone, Debug, Default)]
pub(super) struct Clause {
    pub body: Vec<Atom>,
    pub disjuncts: Vec<Vec<Atom>>,
    /// An upper limit that is too high to count to. The clause has 1 in its place, and so says too much.
    pub uncounted: Option<u32>,
}

impl Clause {
    pub fn unless(body: impl IntoIterator<Item = Atom>) -> Self {
        Self {
            body: body.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn then(mut self, atom: Atom) -> Self {
        self.disjuncts.push(vec![atom]);
        self
    }

    pub fn or(&self, other: &Self) -> Self {
        Self {
            body: [&self.body[..], &other.body].concat(),
            disjuncts: [&self.disjuncts[..], &other.disjuncts].concat(),
            uncounted: self.uncounted.or(other.uncounted),
        }
    }
}

pub(super) struct Clausifier<'a> {
    symbols: &'a Symbols,
    variables: usize,
    /// The clauses so far, those that define fresh classes included.
    pub clauses: Vec<Clause>,
    /// An at-least restriction was read with a lower number.
    pub undercounted: bool,
}

type Clauses = Result<Vec<Clause>, Untranslated>;

fn thing(term: Term) -> Atom {
    Atom::unary(Pred::THING, term)
}

impl<'a> Clausifier<'a> {
    pub fn new(symbols: &'a Symbols) -> Self {
        Self {
            symbols,
            variables: 0,
            clauses: Vec::new(),
            undercounted: false,
        }
    }

    pub fn variable(&mut self) -> Term {
        self.variables += 1;
        Term::var(self.variables - 1)
    }

    /// Says that everything is in the concept.
    pub fn assert(&mut self, concept: &Concept) -> Result<(), Untranslated> {
        let x = self.variable();
        self.assert_under(&Clause::unless([thing(x)]), &[(x, concept)])
    }

    /// Says that `clause` holds, or one of the terms is in its concept.
    pub fn assert_under(
        &mut self,
        clause: &Clause,
        or: &[(Term, &Concept)],
    ) -> Result<(), Untranslated> {
        let clauses = self.any_of(clause.clone(), or)?;
        self.clauses.extend(clauses);
        Ok(())
    }

    /// Clauses that together say that the term is in the concept: Table 2 of the paper, read into
    /// conjunctive normal form.
    ///
    /// ```text
    ///  A(t)      ¬A(t)       {a}(t)      (C ⊓ D)(t)     R(t), a data range
    /// ------    --------    -------     -----------     ------------------
    /// → A(t)    A(t) → ⊥    → t = a     C(t)   D(t)        (¬R)(t) → ⊥
    /// ```
    fn clauses_of(&mut self, concept: &Concept, t: Term) -> Clauses {
        let signed = |atom, sign| {
            vec![if sign {
                Clause::default().then(atom)
            } else {
                Clause::unless([atom])
            }]
        };
        Ok(match concept {
            Concept::Class(pred, sign) => signed(Atom::unary(*pred, t), *sign),
            Concept::Nominal(name, sign) => signed(Atom::binary(Pred::SAME, t, *name), *sign),
            Concept::Loop(role, sign) => signed(role.atom(t, t), *sign),
            Concept::Within(range) => self
                .values(&range.clone().complement(), t)
                .into_iter()
                .map(Clause::unless)
                .collect(),
            Concept::And(parts) => parts
                .iter()
                .map(|part| self.clauses_of(part, t))
                .collect::<Result<Vec<_>, _>>()?
                .concat(),
            Concept::Or(parts) => self.any_of(
                Clause::default(),
                &parts.iter().map(|part| (t, part)).collect::<Vec<_>>(),
            )?,
            Concept::AtLeast(..) => vec![Clause {
                disjuncts: self.disjuncts_of(concept, t)?,
                ..Clause::default()
            }],
            Concept::AllBut(n, role, filler) if *n > MAX_COUNT => {
                let mut clauses = self.all_but(1, *role, filler, t)?;
                clauses.iter_mut().for_each(|it| it.uncounted = Some(*n));
                clauses
            }
            Concept::AllBut(n, role, filler) => self.all_but(*n, *role, filler, t)?,
        })
    }

    /// Table 2 of the paper, on ∀ and ≤; cls-avf and cls-maxqc3 are instances. Values are never merged,
    /// so for them the body asks that they differ.
    ///
    /// ```text
    ///                   AllBut(n, r, C)(t)
    /// -------------------------------------------------------
    /// r(t, y0) … r(t, yn)  →  C(y0) ∨ … ∨ C(yn) ∨ yi = yj ∨ …
    /// ```
    fn all_but(&mut self, n: u32, role: Role, filler: &Concept, t: Term) -> Clauses {
        let successors: Vec<Term> = (0..=n).map(|_| self.variable()).collect();
        let mut clause = Clause::unless(successors.iter().map(|&y| role.atom(t, y)));
        for (&y, &z) in pairs(&successors) {
            if role.pred.kind() == Kind::DataProperty {
                clause.body.push(Atom::binary(Pred::DISTINCT_VALUES, y, z));
            } else {
                clause.disjuncts.push(vec![Atom::binary(Pred::SAME, y, z)]);
            }
        }
        self.any_of(
            clause,
            &successors.iter().map(|&y| (y, filler)).collect::<Vec<_>>(),
        )
    }

    /// Distributes ∨ over ∧, towards the form (6) of the paper.
    ///
    /// ```text
    /// (⋀i Bi → Hi) ∨ (⋀j Bj → Hj)
    /// ---------------------------
    ///      Bi  Bj  →  Hi ∨ Hj
    /// ```
    fn any_of(&mut self, start: Clause, parts: &[(Term, &Concept)]) -> Clauses {
        let mut product = vec![start];
        for &(t, part) in parts {
            let mut clauses = self.clauses_of(part, t)?;
            let is_large = product.len() > 1
                && clauses.len() > 1
                && product.len() * clauses.len() > MAX_COMBINATIONS;
            if is_large && matches!(part, Concept::Within(_)) {
                return Err(Untranslated::TooManyListedValues);
            } else if is_large {
                clauses = vec![self.abbreviate(&clauses, t)];
            }
            product = product
                .iter()
                .flat_map(|left| clauses.iter().map(|right| left.or(right)))
                .collect();
        }
        Ok(product)
    }

    /// One clause for several, through a fresh class `X` (section 2.4 of the paper). Its sign keeps
    /// Horn clauses Horn.
    ///
    /// ```text
    ///      K ∨ ⋀i (Bi → ⊥)                    K ∨ ⋀i (Bi → Hi)
    /// ---------------------------     ------------------------------
    /// K ∨ (X(t) → ⊥)   Bi → X(t)      K ∨ X(t)      X(t)  Bi  →  Hi
    /// ```
    fn abbreviate(&mut self, clauses: &[Clause], t: Term) -> Clause {
        let fresh_class = Atom::unary(self.symbols.fresh_class(), t);
        let (derives, needs) = (
            Clause::unless([thing(t)]).then(fresh_class),
            Clause::unless([fresh_class]),
        );
        let is_negative = clauses.iter().all(|clause| clause.disjuncts.is_empty());
        let (definition, usage) = if is_negative {
            (derives, needs)
        } else {
            (needs, derives)
        };
        self.clauses
            .extend(clauses.iter().map(|clause| definition.or(clause)));
        usage
    }

    /// The disjuncts for a value to be in a range. A list is read as nominals are in Table 2 of the paper.
    ///
    /// ```text
    ///   {l1, …, ln}(v)
    /// -------------------
    /// v = l1 ∨ … ∨ v = ln
    /// ```
    fn values(&self, range: &Range, v: Term) -> Vec<Vec<Atom>> {
        match range {
            _ if range.is_everything() => vec![Vec::new()],
            Range::Not(inner) if inner.is_everything() => Vec::new(),
            Range::OneOf(members) => members
                .iter()
                .map(|member| vec![Atom::binary(Pred::SAME, v, self.symbols.literal(member))])
                .collect(),
            _ => vec![vec![Atom::unary(self.symbols.range_pred(range.clone()), v)]],
        }
    }

    /// The disjuncts of a head that puts the term in the concept: Table 2 of the paper, read into
    /// disjunctive normal form.
    ///
    /// ```text
    ///                    (≥n r.C)(t)
    /// --------------------------------------------------
    /// ∃y1 … yn. r(t, yi) ∧ C(yi) ∧ yi ≠ yj   for all i < j
    /// ```
    fn disjuncts_of(&mut self, concept: &Concept, t: Term) -> Result<Vec<Vec<Atom>>, Untranslated> {
        Ok(match concept {
            Concept::Class(pred, true) => vec![vec![Atom::unary(*pred, t)]],
            Concept::Nominal(name, true) => vec![vec![Atom::binary(Pred::SAME, t, *name)]],
            Concept::Loop(role, true) => vec![vec![role.atom(t, t)]],
            Concept::Within(range) => self.values(range, t),
            Concept::Or(parts) => parts
                .iter()
                .map(|part| self.disjuncts_of(part, t))
                .collect::<Result<Vec<_>, _>>()?
                .concat(),
            Concept::And(parts) => self.all_of(
                Vec::new(),
                &parts.iter().map(|part| (t, part)).collect::<Vec<_>>(),
            )?,
            Concept::AtLeast(n, role, filler) => {
                self.undercounted |= *n > MAX_COUNT;
                let successors: Vec<Term> =
                    (0..MAX_COUNT.min(*n)).map(|_| self.variable()).collect();
                let mut disjunct: Vec<Atom> = successors.iter().map(|&y| role.atom(t, y)).collect();
                let differ = if role.pred.kind() == Kind::DataProperty {
                    Pred::DISTINCT_VALUES
                } else {
                    Pred::DIFFERENT
                };
                disjunct.extend(pairs(&successors).map(|(&y, &z)| Atom::binary(differ, y, z)));
                // Copying a filler that counts too would multiply the numbers.
                let named;
                let filler = if *n > 1 && filler.counts() {
                    named = Concept::Class(self.fresh_class_for(filler, t)?.pred, true);
                    &named
                } else {
                    &**filler
                };
                self.all_of(
                    disjunct,
                    &successors.iter().map(|&y| (y, filler)).collect::<Vec<_>>(),
                )?
            }
            _ => vec![vec![self.fresh_class_for(concept, t)?]],
        })
    }

    /// Distributes ∧ over ∨, towards the form (6) of the paper.
    ///
    /// ```text
    /// (⋁i Hi) ∧ (⋁j Hj)
    /// -----------------
    ///  ⋁i,j (Hi ∧ Hj)
    /// ```
    fn all_of(
        &mut self,
        start: Vec<Atom>,
        parts: &[(Term, &Concept)],
    ) -> Result<Vec<Vec<Atom>>, Untranslated> {
        let mut product = vec![start];
        for &(t, part) in parts {
            let mut disjuncts = self.disjuncts_of(part, t)?;
            if product.len() > 1
                && disjuncts.len() > 1
                && product.len() * disjuncts.len() > MAX_COMBINATIONS
            {
                if matches!(part, Concept::Within(_)) {
                    return Err(Untranslated::TooManyListedValues);
                }
                disjuncts = vec![vec![self.fresh_class_for(part, t)?]];
            }
            product = product
                .iter()
                .flat_map(|left| disjuncts.iter().map(|right| [&left[..], right].concat()))
                .collect();
        }
        Ok(product)
    }

    /// Names a concept that a head cannot hold by a fresh class `X` (section 2.4 of the paper).
    ///
    /// ```text
    ///      B → … C(t) …
    /// ----------------------
    /// B → … X(t) …     X ⊑ C
    /// ```
    fn fresh_class_for(&mut self, concept: &Concept, t: Term) -> Result<Atom, Untranslated> {
        let fresh_class = self.symbols.fresh_class();
        self.assert(&Concept::Class(fresh_class, true).implies(concept.clone()))?;
        Ok(Atom::unary(fresh_class, t))
    }

    /// The rules of the clauses that are as the axiom has them, or else of those that say too much.
    pub fn rules(&self, origin: &Origin, are_sound: bool) -> Result<Vec<Rule>, Untranslated> {
        let mut rules = Vec::new();
        for clause in self
            .clauses
            .iter()
            .filter(|it| it.uncounted.is_none() == are_sound)
        {
            rules.extend(
                self.rule(clause.clone(), origin)?
                    .into_iter()
                    .flat_map(|rule| rule.pieces(self.symbols)),
            );
        }
        Ok(rules)
    }

    /// `Some(true)` for the properties that relate everything, `Some(false)` for those that relate nothing.
    fn fixed_truth(&self, pred: Pred) -> Option<bool> {
        if !matches!(pred.kind(), Kind::ObjectProperty | Kind::DataProperty) {
            return None;
        }
        match self.symbols.iri(pred).as_str() {
            owl::TOP_OBJECT_PROPERTY | owl::TOP_DATA_PROPERTY => Some(true),
            owl::BOTTOM_OBJECT_PROPERTY | owl::BOTTOM_DATA_PROPERTY => Some(false),
            _ => None,
        }
    }

    /// Resolves equalities, by axioms (1) to (5) of the paper, and the built-in properties. `None` for a
    /// clause that always holds.
    ///
    /// ```text
    /// x = t  B → H        s ≠ t  B → H        top(s, t)  B → H
    /// ---------------     -------------     ------------------
    /// B[t/x] → H[t/x]     B → H ∨ s = t     ⊤(s)  ⊤(t)  B → H
    /// ```
    fn rule(
        &self,
        Clause {
            body,
            mut disjuncts,
            ..
        }: Clause,
        origin: &Origin,
    ) -> Result<Option<Rule>, Untranslated> {
        let mut unifier = Unifier::default();
        unifier.add_variables(self.variables);
        let mut kept = Vec::new();
        for atom in body {
            let [left, right] = atom.args;
            match self.fixed_truth(atom.pred) {
                Some(false) => return Ok(None),
                Some(true) if atom.pred.kind() == Kind::DataProperty => {
                    return Err(Untranslated::TopDataProperty);
                }
                Some(true) => kept.extend([thing(left), thing(right)]),
                None if atom.pred == Pred::DIFFERENT => {
                    kept.extend([thing(left), thing(right)]);
                    disjuncts.push(vec![Atom::binary(Pred::SAME, left, right)]);
                }
                None if atom.pred == Pred::SAME && unifier.unify(left, right) => {
                    kept.push(thing(left))
                }
                None => kept.push(atom),
            }
        }
        let body: Vec<Atom> = kept.into_iter().map(|atom| unifier.apply(atom)).collect();
        let is_bound = |term: Term| {
            !term.is_var() || body.iter().any(|a| !a.pred.is_filter() && a.mentions(term))
        };
        if !body.iter().flat_map(|atom| atom.args).all(is_bound) {
            return Err(Untranslated::UngivenValue);
        }
        let mut possible = Vec::new();
        for disjunct in disjuncts {
            possible.extend(self.disjunct(disjunct, unifier.clone(), &is_bound)?);
        }
        Ok(Rule::simplified(
            body.clone(),
            &Head::Disjunction(possible),
            origin.clone(),
            self.symbols,
        ))
    }

    /// Simplifies one disjunct of a head, by axioms (2) and (5) of the paper. `None` if it cannot hold.
    ///
    /// ```text
    /// ∃y. H ∧ y = t
    /// -------------
    ///    H[t/y]
    /// ```
    fn disjunct(
        &self,
        atoms: Vec<Atom>,
        mut unifier: Unifier,
        is_bound: &dyn Fn(Term) -> bool,
    ) -> Result<Option<Vec<Atom>>, Untranslated> {
        // Existential variables are made last, so they give way.
        for atom in atoms.iter().filter(|atom| atom.pred == Pred::SAME) {
            let [left, right] = unifier.apply(*atom).args;
            if !is_bound(left) || !is_bound(right) {
                unifier.unify(left, right);
            }
        }
        let atoms: Vec<Atom> = atoms.into_iter().map(|atom| unifier.apply(atom)).collect();
        // The range of a value that only this property gives may be empty.
        let is_top = |atom: &&Atom| {
            atom.pred.kind() == Kind::DataProperty && self.fixed_truth(atom.pred) == Some(true)
        };
        let is_filtered = |value: Term| {
            !value.is_constant()
                && atoms
                    .iter()
                    .any(|it| it.pred.is_filter() && it.mentions(value))
        };
        if atoms
            .iter()
            .filter(is_top)
            .any(|it| is_filtered(it.args[1]))
        {
            return Err(Untranslated::TopDataProperty);
        }
        let mut kept = Vec::new();
        for atom in atoms {
            let on_literals = atom.args.iter().all(|term| term.is_literal());
            let truth = match atom.pred {
                Pred::SAME if on_literals => self
                    .symbols
                    .holds(Atom {
                        pred: Pred::DISTINCT_VALUES,
                        ..atom
                    })
                    .map(|differ| !differ),
                pred if pred.is_filter() => self.symbols.holds(atom),
                pred => self.fixed_truth(pred),
            };
            match truth {
                Some(false) => return Ok(None),
                Some(true) => {}
                None if on_literals => {
                    return Err(Untranslated::UnknownDatatype);
                }
                None => kept.push(atom),
            }
        }
        Ok(Some(kept))
    }
}
