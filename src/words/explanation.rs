//! Proofs, and the step of one that a reasoner misses.

use horned_owl::model::{ClassExpression, Component, ObjectPropertyExpression};

use super::names::{Tell, Words, joined};
use super::prose::Prose;
use crate::check::Analysis;
use crate::explain::{
    Blame, Claim, Explanation, Inference, Level, MissedStep, Motive, Statement, Status, Step,
    StepKind,
};
use crate::owl::Axiom;
use crate::strings::count;

impl Words {
    fn statement(&self, statement: &Statement) -> String {
        match statement {
            Statement::Fact(fact) => self.fact(fact),
            Statement::Nested(term, number) => {
                format!("{} is in nested expression {number}", self.term(term))
            }
            Statement::Condition(condition) => self.condition(condition),
        }
    }

    /// What the step says.
    pub fn claim(&self, step: &Step) -> String {
        let all = |list: &Vec<Statement>| joined(list, ", ", |one| self.statement(one));
        match &step.claim {
            Claim::All(list) if step.reason == Inference::Case => format!("suppose {}", all(list)),
            Claim::All(list) => all(list),
            Claim::Either(cases) => format!("either {}", joined(cases, " or ", all)),
            Claim::Contradiction => "a contradiction".to_owned(),
            Claim::Answer(row) if row.is_empty() => "the answer is yes".to_owned(),
            Claim::Answer(row) => format!("{} is an answer", self.row(row)),
        }
    }

    /// Why it holds. Steps are counted from 1.
    pub fn inference(&self, step: &Step) -> String {
        let premises = joined(&step.premises, ", ", |index| (index + 1).to_string());
        let by = match &step.reason {
            Inference::Asserted => return "in the data".to_owned(),
            Inference::Supposed => return "supposing that it has a member".to_owned(),
            Inference::Premise => return "supposed".to_owned(),
            Inference::Exception if premises.is_empty() => {
                return "supposing that it is an exception to what was asked".to_owned();
            }
            Inference::Exception => "being such an exception".to_owned(),
            Inference::Case => return format!("a case of {premises}"),
            Inference::AllCases => return format!("in every case: {premises}"),
            Inference::Thing => return "every individual is one".to_owned(),
            Inference::Axioms(axioms) => joined(axioms, " and ", |&axiom| self.axiom(axiom)),
            Inference::Equality => "equality".to_owned(),
            Inference::Query => "the query".to_owned(),
        };
        if premises.is_empty() {
            format!("by {by}")
        } else {
            format!("from {premises} by {by}")
        }
    }

    /// The steps as numbered lines of plain text.
    pub fn proof(&self, explanation: &Explanation) -> Vec<String> {
        let line = |(index, step): (usize, &Step)| {
            let mark = match step.status {
                _ if explanation
                    .missed
                    .as_ref()
                    .is_some_and(|missed| missed.step == index) =>
                {
                    &format!("  <- {}", super::heading::MISSED_STEP)
                }
                Status::Missed => " (missed)",
                Status::Inferred => " (inferred)",
                _ => "",
            };
            let indent = "  ".repeat(step.depth);
            format!(
                "{:>2}. {indent}{}, {}{mark}",
                index + 1,
                self.claim(step),
                self.inference(step)
            )
        };
        explanation.steps.iter().enumerate().map(line).collect()
    }

    /// The missed step in one plain sentence.
    pub fn missed(&self, missed: &MissedStep, analysis: &Analysis) -> String {
        let inclusions = &analysis.theory().inclusions;
        let part = missed.part.and_then(|part| inclusions.get(part));
        let axiom = part.map(|part| self.in_words(&part.axiom));
        let lack = match missed.kind {
            StepKind::Unnamed => "does not reason about individuals that the data does not name",
            StepKind::Cases => "does not reason by cases",
            StepKind::Equality => "does not carry facts between two names of one individual",
            StepKind::Contradiction => "does not notice data that contradicts this",
            StepKind::Axiom => "does not apply this",
            StepKind::Matching => {
                "has every fact that the query asks for, yet does not return the answer"
            }
        };
        match axiom {
            Some(axiom) => format!("{axiom}; this reasoner {lack}."),
            None if missed.kind == StepKind::Contradiction => {
                "Nothing differs from itself; this reasoner does not notice data that says so."
                    .to_owned()
            }
            None => format!("This reasoner {lack}."),
        }
    }

    /// The commonest axioms read well as English. The rest are clearer as they are.
    fn in_words(&self, axiom: &Axiom) -> String {
        let name = |class: &ClassExpression<_>| match class {
            ClassExpression::Class(class) => Some(self.names().short(&class.0)),
            _ => None,
        };
        let sentence = || {
            let Component::SubClassOf(inclusion) = axiom else {
                return None;
            };
            let sub = name(&inclusion.sub)?;
            match &inclusion.sup {
                ClassExpression::ObjectSomeValuesFrom {
                    ope: ObjectPropertyExpression::ObjectProperty(property),
                    bce,
                } => {
                    let property = self.names().short(&property.0);
                    Some(format!(
                        "Every {sub} is linked by {property} to some {}",
                        name(bce)?
                    ))
                }
                ClassExpression::ObjectUnionOf(cases) => {
                    let cases: Vec<String> = cases.iter().map(name).collect::<Option<_>>()?;
                    Some(format!("Every {sub} is one of {}", cases.join(", ")))
                }
                _ => None,
            }
        };
        sentence().unwrap_or_else(|| self.names().axiom(axiom, self.notation()))
    }
}

impl StepKind {
    /// What makes the step hard.
    pub fn title(self) -> &'static str {
        match self {
            Self::Axiom => "axiom not applied",
            Self::Unnamed => "unnamed individuals",
            Self::Cases => "reasoning by cases",
            Self::Equality => "equal individuals",
            Self::Contradiction => "contradiction unnoticed",
            Self::Matching => "query matching",
        }
    }
}

impl Explanation {
    /// Whether the reasoner reaches the last step. `None` if it gave no reply.
    pub fn is_noticed(&self) -> Option<bool> {
        match self.steps.last()?.status {
            Status::Inferred => Some(true),
            Status::Missed => Some(self.notices_another),
            _ => None,
        }
    }
}

impl MissedStep {
    /// Whether it is a limit or a bug, in a sentence or two.
    pub fn standing(&self) -> String {
        let level = match self.level {
            Level::Sparql => "The step is plain query matching",
            Level::Rdfs => "The step is within RDFS",
            Level::Rl => "The step is within OWL 2 RL, but outside RDFS",
            Level::Dl => "The step is outside OWL 2 RL and RDFS",
        };
        let blame = match self.blame {
            Blame::Limit => ": a limit of this reasoner, not a mistake in the ontology.",
            Blame::ProbableBug => {
                ". This engine sets out to take such steps, so it is probably a bug or an unfinished part of it."
            }
            Blame::Unknown => {
                ". It is a bug if the engine's manual promises such steps, and else a limit."
            }
        };
        let unnamed = if self.query_needs_unnamed {
            " A variable of the query has to match an unnamed individual, which SPARQL engines do not do."
        } else {
            ""
        };
        format!("{level}{blame}{unnamed}")
    }
}

impl Tell for Motive {
    fn tell(&self, words: &Words) -> Prose {
        let by_rules = |iri, rules, kind| {
            let (name, rules) = (words.short(iri), count(rules, "rule"));
            format!("{name} follows by {rules} of a kind that {kind}.")
        };
        Prose::from(match self {
            Self::BeyondRl { class, from } => format!(
                "{} follows from {}, but not by the rules of OWL 2 RL.",
                words.short(class),
                words.short(from)
            ),
            Self::UnnamedLink(property) => format!(
                "An axiom implies a link by {} that the data need not name, and few engines match those.",
                words.short(property)
            ),
            Self::BeyondRdfs(iri, rules) => by_rules(iri, *rules, "OWL 2 RL has and RDFS lacks"),
            Self::NeedsRdfs(iri, rules) => {
                by_rules(iri, *rules, "a store with no reasoning ignores")
            }
        })
    }
}
