//! Why something is not proved, and what the user can do.

use super::advice::{Advice, OptionName};
use super::names::{Tell, Words};
use super::prose::{Piece, Prose, prose};
use crate::results::{
    AxiomIndex, Caveat, Failure, Inconsistency, Irregularity, Limit, Obstacle, Omission, Reason,
    RewritingNote, Row, Rule, Sample, SearchOutcome, Shortfall, Triple, Uncovered,
};
use crate::strings::count;

const MAX_CONTRADICTING: usize = 12;
const CANCELLED: &str = "The run was cancelled.";

fn some_of<T>(sample: &Sample<T>, tell: impl Fn(&T) -> Prose) -> Prose {
    let named = Prose::join(sample.first.iter().map(tell), "; ");
    match sample.total - sample.first.len() {
        0 => named,
        more => named.then(format!("; and {more} more")),
    }
}

fn axioms(indexes: &[AxiomIndex], words: &Words) -> Prose {
    if indexes.is_empty() {
        return "the query".into();
    }
    some_of(&Sample::of(indexes.iter()), |&&it| words.quoted_axiom(it))
}

fn rule(rule: &Rule, words: &Words) -> Prose {
    Piece::Code(words.rule(rule)).into()
}

/// A rule of equality comes from no axiom.
fn blocking(blocker: &Rule, words: &Words) -> Prose {
    let cited = match &blocker.axioms[..] {
        [] => rule(blocker, words),
        cited => prose!["all of ", axioms(cited, words)],
    };
    prose![
        "The reasoner was not shown to apply ",
        cited,
        ", and Lacuna could not rule out that this adds to it."
    ]
}

/// The sentence that `opening` begins and the failure ends.
fn ending_in(opening: impl Into<Prose>, failure: &Failure) -> Prose {
    prose![opening, ": ", failure.prose().without_full_stop(), "."]
}

impl Tell for Reason {
    fn tell(&self, words: &Words) -> Prose {
        match self {
            Self::Cancelled => CANCELLED.into(),
            Self::InconsistentOntology => "The ontology is inconsistent by itself, so there is no consistent data to judge answers on. Mend that first.".into(),
Self::Omission(omission) => omission.tell(words), Self::Inexact {
                obstacle,
                needs_rule_suite,
            } => obstacle.tell(words).then(match obstacle {
                Obstacle::NoUcq(Limit::Cancelled) => prose![],
                _ if *needs_rule_suite => prose![
                    " So this suite can find counterexamples, but proves nothing; the rule suite (",
                    OptionName::AutomaticSuite,
                    ") can.",
                ],
                _ => " So passing the tests proves nothing.".into(),
            }),
            Self::Uncovered(uncovered) => uncovered.tell(words),
            Self::NoResult(failure) => ending_in("The reasoner gave no usable result", failure),
            Self::SomeWithoutResult {
                failed,
                tests,
                first,
            } => {
                let tests = count(*tests, "test");
                let opening = format!("The reasoner gave no usable result on {failed} of {tests}");
                ending_in(opening, first)
            }
            Self::FailedRules { rules, search } => prose![
                "The reasoner does not apply ",
                count(rules.total, "rule"),
                " that could matter: ",
                some_of(rules, |it| rule(it, words)),
                ". ",
                search.tell(words),
            ],
            Self::UnpassedTests(tests) => format!(
                "The reasoner did not pass {} that a proof needs.",
                count(*tests, "test")
            )
            .into(),
            Self::UnprovedEntity(blocker) => prose![
                blocker.as_ref().map_or_else(|| "It depends on rules that the reasoner was not shown to apply.".into(), |it| blocking(it, words)),
                " A short search found no counterexample; ask for it in a query to search further.",
            ],
            Self::HiddenByOwnAssertions => "The reasoner misses something in a test, but that is no counterexample once the ontology's own assertions are added. Check a copy of the ontology without them.".into(),
Self::IgnoresAllDifferent => "The ontology says with owl:AllDifferent that names differ, and the reasoner does not notice when two of them are the same.".into(),
Self::CompactnessUnknown => "Lacuna could not work out whether its results fit a fixed part of the ontology.".into(),
Self::DerivesAxioms => "By classifying, it gets axioms that the ontology does not state, so it need not be compact.".into(),
Self::UntriedOwnAssertions => "The ontology's own assertions match a pattern in more ways than were tried.".into(),
Self::UnprovedPattern { pattern, rule, search } => prose![
                "The pattern ", Piece::Code(words.fact(pattern)), " was not shown to be complete. ",
                rule.as_ref().map_or_else(Prose::default, |it| blocking(it, words).then(" ")),
                search.tell(words),
            ],
            Self::UnjudgedName(iri) => prose!["Lacuna does not work out which triples with ", Piece::Code(words.short(iri)), " follow from an ontology. It does for the hierarchies of classes and properties, equivalences, inverses, domains and ranges."],
            Self::UnknownHierarchy => "Lacuna could not work out all that follows about the schema, which the query asks about.".into(),
            Self::OtherRows { abox, missing, extra } => {
                let fault = words.wrong_rows(missing.as_slice(), extra.as_slice()).unwrap_or_else(|| format!("leaves out {}", words.rows(missing)));
                format!("On the data {{{}}} the engine {fault}, and no missed fact accounts for that. It may compute values in another way than Lacuna, or match triples that the verdict does not cover.", words.facts(abox)).into()
            }
            Self::NeitherIsComplete => "For a query that is no union of basic graph patterns, that is proved only where one reasoner is complete, and the other is complete too or has a counterexample.".into(),
            Self::FailedProbe(failure) => ending_in(
                "The reasoner gave no usable result on a variation of a test that it had passed",
                failure,
            ),
            Self::Irregular(irregularity) => irregularity.tell(words),
            Self::Unsound { abox, row } => unsound(abox, row.as_ref(), words),
            Self::NeedsFullSuite => prose![
                "This model loses answers when individuals are merged, so only the full suite (",
                OptionName::FullSuite,
                ") can prove it complete.",
            ],
            Self::Earlier(text) => text.as_str().into(),
            Self::Refuted => "The reasoner passes its tests, yet missed something on your own data. So its passes prove nothing.".into(),
            Self::NeedsQuery => "A comparison can be proved only for a given query.".into(),
            Self::NotStronglyFaithful => {
                "It loses answers when individuals are merged, which a proof must rule out.".into()
            }
            Self::NotCompact => {
                "Its results fit no fixed part of the ontology, so it is not compact.".into()
            }
            Self::About(name, reason) => prose![format!("About {name}. "), reason.tell(words)],
        }
    }
}

fn unsound(abox: &[Triple], row: Option<&Row>, words: &Words) -> Prose {
    let claim = match row {
        None => "calls it inconsistent, which it is not".to_owned(),
        Some(row) if row.is_empty() => "confirms something that does not follow".to_owned(),
        Some(row) => format!("returns ({}), which does not follow", words.terms(row)),
    };
    let data = words.each_fact(abox).join(", ");
    format!("The reasoner is unsound, so its passes say little: on the data {{{data}}} it {claim}.")
        .into()
}

impl Tell for SearchOutcome {
    fn tell(&self, _: &Words) -> Prose {
        match self {
            Self::NotSearched => {
                "No data was found on which that loses a fact about named individuals.".into()
            }
            Self::Failed(failure) => ending_in(
                "In the search for data on which that matters, it gave no usable result",
                failure,
            ),
            Self::Exhausted(tries) => {
                format!("No data was found on which that matters here ({tries} tried).").into()
            }
            Self::Tried(tries) => prose![
                format!("No data was found on which that matters here ({tries} tried; "),
                OptionName::MaxSearch,
                " raises the limit).",
            ],
        }
    }
}

impl Tell for Omission {
    fn tell(&self, words: &Words) -> Prose {
        match self {
            Self::Unread => {
                let total = words.current_ontology().map_or(0, |it| it.unread.len());
                unread(&Sample::of(0..total), words)
            }
            Self::UnreadParts(parts) => unread(parts, words),
            Self::Untranslated(sample) => prose![
                "Lacuna cannot fully translate an axiom that could matter: ",
                some_of(sample, |(axiom, why)| {
                    prose![words.quoted_axiom(*axiom), format!(" ({why})")]
                }),
                ". A copy of the ontology without it can be checked.",
            ],
            Self::Incomparable(left, right) => format!(
                "Lacuna cannot tell whether {left} and {right} are the same value, and that could matter."
            )
            .into(),
        }
    }
}

fn unread(parts: &Sample<usize>, words: &Words) -> Prose {
    let all = words.current_ontology().map_or(&[][..], |it| &it.unread);
    let Some(first) = parts.first.first().and_then(|&at| all.get(at)) else {
        return "Part of the ontology was not read, and could matter.".into();
    };
    let sentence = format!(
        "Part of {} was not read, and could matter: {}. {}",
        words.file(first.file),
        first.what.trim_end_matches([' ', '.']),
        first.why
    );
    let account = match parts.total.saturating_sub(1) {
        0 => prose![sentence, Advice::SeeUnread],
        more => prose![
            sentence,
            format!(" The same goes for {}", count(more, "other part")),
            Advice::ListUnread,
            ".",
        ],
    };
    match words.ontology().missing_imports() {
        missing if missing.is_empty() => account,
        missing => prose![account, Advice::SettleImports(missing)],
    }
}

impl Tell for Limit {
    fn tell(&self, _: &Words) -> Prose {
        match self {
            Self::MaxSteps(millions) => prose![
                format!("its share of {millions} million steps ran out ("),
                OptionName::MaxSteps,
                ")",
            ],
            Self::MaxRules(max) => {
                prose![
                    format!("it passed {max} rules ("),
                    OptionName::MaxRules,
                    ")"
                ]
            }
            Self::Rules(max) => format!("it passed {max} rules").into(),
            Self::Growth => "its rules keep growing".into(),
            Self::Cancelled => "the run was cancelled".into(),
        }
    }
}

impl Tell for Obstacle {
    fn tell(&self, words: &Words) -> Prose {
        let citing = |opening: &str, cited| prose![opening, ": ", axioms(cited, words), "."];
        match self {
            Self::Recursion(cited) => citing(
                "No finite list of data patterns was found, as these axioms apply again and again",
                cited,
            ),
            Self::NoUcq(limit) => prose![
                "The list of data patterns that matter was not finished: ",
                limit.tell(words),
                ".",
            ],
            Self::Equality => {
                "No finite list of data patterns covers this, as names can be equal to each other in chains.".into()
            }
            Self::NoDatalog(limit) => prose![
                "The rewriting into rules about named individuals was not finished: ",
                limit.tell(words),
                ". The tests include axioms that demand unnamed ones.",
            ],
            Self::UnnamedDisjunction(cited) => citing(
                "Unnamed individuals fall into cases here, so the tests include the axioms that demand them",
                cited,
            ),
            Self::Untestable(cited) => citing(
                "No test can ask for all that this says about an unnamed individual or value",
                cited,
            ),
        }
    }
}

impl Tell for Uncovered {
    fn tell(&self, words: &Words) -> Prose {
        let citing = |opening: &str, cited| prose![opening, ": ", axioms(cited, words), "."];
        match self {
            Self::Facet(cited) => citing(
                "It depends on which values are in a range, and no finite set of test values proves anything about that",
                cited,
            ),
            Self::NoLiteral(cited) => {
                citing("Lacuna found no suitable literals to test this with", cited)
            }
            Self::NamesOnly(cited) => citing(
                "Tests name their individuals, so a key or a SWRL rule may decide them, and they do not show that the reasoner applies this to unnamed ones",
                cited,
            ),
            Self::MaxTests(max) => prose![
                format!("The suite was cut off at {max} tests ("),
                OptionName::MaxTests,
                ").",
            ],
            Self::Cancelled => CANCELLED.into(),
        }
    }
}

impl Tell for RewritingNote {
    fn tell(&self, words: &Words) -> Prose {
        let sentence = match &self.shortfall {
            Shortfall::Omission(omission) => omission.tell(words),
            Shortfall::Obstacle(obstacle) => obstacle.tell(words),
            Shortfall::Earlier(text) => text.as_str().into(),
            Shortfall::Uncovered(uncovered) => uncovered.tell(words),
        };
        if self.for_consistency {
            prose!["For consistency: ", sentence]
        } else {
            sentence
        }
    }
}

impl Tell for Irregularity {
    fn tell(&self, _: &Words) -> Prose {
        Prose::from(match self {
            Self::NotMonotonic => {
                "The reasoner gets this right on less data, and wrong once facts are added: it is not monotonic."
            }
            Self::DependsOnNames => {
                "The reasoner gets this right when the individuals have other names."
            }
            Self::LosesMerged => {
                "The reasoner gets this right when the individuals are distinct, and wrong once two are the same."
            }
            Self::MissesStatedFact => "The reasoner does not return a fact that the data states.",
            Self::MissesChain => {
                "The reasoner applies some rules singly, but not one after another."
            }
        })
    }
}

impl Tell for Caveat {
    fn tell(&self, words: &Words) -> Prose {
        match self {
            Self::ConsistencyUnknown => {
                "Lacuna could not establish that this data is consistent with the whole ontology."
                    .into()
            }
            Self::ConsistentWithWhatWasRead => "This data is consistent with the ontology as it was read. A part that was not read could rule it out.".into(),
            Self::NeedsUnnamed => prose![
                "This answer needs a query variable to match an individual that the data does not name. \
                 SPARQL engines bind variables to names only; if that is what you mean, check with named individuals only (",
                OptionName::NamedOnly,
                ").",
            ],
            Self::Irregular(irregularity) => irregularity.tell(words),
            Self::UniqueNamesUnknown => "Lacuna could not establish that this data makes no two names equal.".into(),
            Self::OwnAssertionsInPart => "This was confirmed with only those of the ontology's own assertions that are nearest to it.".into(),
            Self::HasEveryFact => "The engine has every fact that the query needs here. It loses the row in evaluating the query.".into(),
            Self::RowsByWhatWasRead => "The right rows are those of the ontology as it was read. A part that was not read or translated could change them.".into(),
            Self::FromGivenData => "This was seen on your own data, and not in a test.".into(),
            Self::Earlier(text) => text.as_str().into(),
        }
    }
}

impl Tell for Inconsistency {
    fn tell(&self, words: &Words) -> Prose {
        let facts = self
            .assertions
            .iter()
            .map(|it| Piece::Code(words.fact(it)).into());
        let all = facts.chain(self.axioms.iter().map(|&it| words.quoted_axiom(it)));
        let all: Vec<Prose> = all.collect();
        let more = all.len().saturating_sub(MAX_CONTRADICTING);
        prose![
            "The ontology is inconsistent by itself, so everything follows from it. These cannot all be true: ",
            Prose::join(all.into_iter().take(MAX_CONTRADICTING), "; "),
            if more > 0 {
                format!("; and {more} more.")
            } else {
                ".".to_owned()
            },
        ]
    }
}
