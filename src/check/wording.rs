//! Reasons and scope, in the user's words.

use horned_owl::model::{ClassExpression, Component};
use indexmap::IndexSet;

use super::context::Context;
use super::miss::Attempt;

use super::question::Question;

use super::spell;
use crate::logic::{Module, Origin, Pred, Row, Rule, Stop, Term};
use crate::options::SuiteChoice;
use crate::owl::{Axiom, Notation};
use crate::results::Triple;
use crate::rewrite::{Obstacle, Rewriting};
use crate::strings::count;
use crate::suite::{Coverage, Hole, Source, Test};

pub(super) const CANCELLED: &str = "The run was cancelled.";

pub(super) const NEEDS_FULL_SUITE: &str = "This model loses answers when individuals are merged, so only the full suite (--suite full) can prove it complete.";

/// A sentence names so many things, and counts the rest.
const MOST_NAMED: usize = 3;

fn some_of(items: impl IntoIterator<Item = String>, total: usize) -> String {
    let named: Vec<String> = items.into_iter().take(MOST_NAMED).collect();
    match total - named.len() {
        0 => named.join("; "),
        more => format!("{}; and {more} more", named.join("; ")),
    }
}

fn axiom(context: &Context<'_>, index: usize) -> String {
    format!(
        "“{}”",
        context
            .names()
            .axiom(&context.ontology.tbox[index].axiom, Notation::Manchester)
    )
}

fn axioms(context: &Context<'_>, origin: &Origin) -> String {
    let all = context.theory.axioms(origin);
    if all.is_empty() {
        "the query".to_owned()
    } else {
        some_of(all.iter().map(|&index| axiom(context, index)), all.len())
    }
}

fn rule(context: &Context<'_>, rule: &Rule) -> String {
    format!(
        "“{}”",
        spell::rule(rule, context.theory).text(&|iri| context.names().short(iri))
    )
}

/// What could matter to the module and is not among its rules.
pub(super) fn omissions(
    context: &Context<'_>,
    question: &Question,
    module: &Module,
) -> Vec<String> {
    let (ontology, theory) = (context.ontology, context.theory);
    let mut sentences = Vec::new();
    if let Some(first) = ontology.unread.first() {
        let file = ontology.file_title(first.file);
        let others = match ontology.unread.len() - 1 {
            0 => String::new(),
            more => format!(
                " The same goes for {}; inspect lists them.",
                count(more, "other part")
            ),
        };
        sentences.push(format!(
            "Part of {file} was not read, and could matter: {}. {}{others}",
            first.what.trim_end_matches([' ', '.']),
            first.why
        ));
    }
    let gaps = theory.gaps.iter().filter(|gap| gap.matters_to(module));
    let gaps: IndexSet<(usize, &crate::results::Untranslated)> = gaps
        .map(|gap| {
            (
                theory.inclusions[gap.inclusion as usize].source,
                &gap.reason,
            )
        })
        .collect();
    if !gaps.is_empty() {
        let described = gaps
            .iter()
            .map(|&(index, reason)| format!("{} ({reason})", axiom(context, index)));
        sentences.push(format!(
            "Lacuna cannot fully translate an axiom that could matter: {}. A copy of the ontology without it can be checked.",
            some_of(described, gaps.len())
        ));
    }
    let asked = question.query().into_iter().flat_map(|query| &query.rules);
    let literals: IndexSet<Term> = module
        .rules
        .iter()
        .chain(asked)
        .flat_map(Rule::constants)
        .filter(|term| term.is_literal())
        .collect();
    let unread = literals
        .iter()
        .copied()
        .filter(|&term| context.symbols.is_unread(term));
    let mut pairs = unread.flat_map(|left| literals.iter().map(move |&right| [left, right]));
    if let Some(pair) = pairs.find(|&[left, right]| context.symbols.may_coincide(left, right)) {
        let [left, right] = pair.map(|term| context.symbols.term_text(term));
        sentences.push(format!("Lacuna cannot tell whether {left} and {right} are the same value, and that could matter."));
    }
    sentences
}

fn limit(context: &Context<'_>, stop: Stop) -> String {
    match stop {
        Stop::Steps => format!(
            "its share of {} million steps ran out (--max-steps)",
            context.run.options.limits.max_steps
        ),
        Stop::Rules(most) if most < context.run.options.limits.max_rules => {
            format!("it passed {most} rules")
        }
        Stop::Rules(most) => format!("it passed {most} rules (--max-rules)"),
        Stop::Growth => "its rules keep growing".to_owned(),
        Stop::Cancelled => "the run was cancelled".to_owned(),
    }
}

pub(super) fn obstacle(context: &Context<'_>, obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::NoUcq(Stop::Growth, origin) => {
            format!("No finite list of data patterns was found, as these axioms apply again and again: {}.", axioms(context, origin))
        }
        Obstacle::NoUcq(stop, _) => format!("The list of data patterns that matter was not finished: {}.", limit(context, *stop)),
        Obstacle::Equality => "No finite list of data patterns covers this, as names can be equal to each other in chains.".to_owned(),
        Obstacle::NoDatalog(stop) => format!(
            "The rewriting into rules about named individuals was not finished: {}. The tests include axioms that demand unnamed ones.",
            limit(context, *stop)
        ),
        Obstacle::UnnamedCases(origin) => format!(
            "Unnamed individuals fall into cases here, so the tests include the axioms that demand them: {}.",
            axioms(context, origin)
        ),
        Obstacle::Untestable(origin) => {
            format!("No test can ask for all that this says about an unnamed individual or value: {}.", axioms(context, origin))
        }
    }
}

pub(super) fn why_inexact(context: &Context<'_>, cause: &Obstacle) -> String {
    let advice = match cause {
        Obstacle::NoUcq(Stop::Cancelled, _) => "",
        Obstacle::NoUcq(..) | Obstacle::Equality
            if context.run.options.suite != SuiteChoice::Auto =>
        {
            " So this suite can find counterexamples, but proves nothing; the rule suite (--suite auto) can."
        }
        _ => " So passing the tests proves nothing.",
    };
    format!("{}{advice}", obstacle(context, cause))
}

pub(super) fn holes(context: &Context<'_>, coverage: &Coverage) -> Vec<String> {
    let sentence = |hole: &Hole| match hole {
        Hole::Facet(origin) => {
            format!(
                "It depends on which values are in a range, and no finite set of test values proves anything about that: {}.",
                axioms(context, origin)
            )
        }
        Hole::NoLiteral(origin) => format!(
            "Lacuna found no suitable literals to test this with: {}.",
            axioms(context, origin)
        ),
        Hole::Unfinished if context.is_cancelled() => CANCELLED.to_owned(),
        Hole::Unfinished => format!(
            "The suite was cut off at {} tests (--max-tests).",
            context.run.options.limits.max_tests
        ),
    };
    let mut kinds = rustc_hash::FxHashSet::default();
    coverage
        .holes
        .iter()
        .filter(|hole| kinds.insert(std::mem::discriminant(*hole)))
        .map(sentence)
        .collect()
}

pub(super) fn unfinished_tests(attempts: &[Attempt]) -> Vec<String> {
    let errors: Vec<&String> = attempts
        .iter()
        .filter_map(|a| {
            if let Attempt::Error(cause) = a {
                Some(cause)
            } else {
                None
            }
        })
        .collect();
    let errors = errors.first().map(|first| {
        let cause = first.trim_end().trim_end_matches('.');
        if errors.len() == attempts.len() {
            return no_result(cause);
        }
        format!(
            "The reasoner gave no usable result on {} of {}: {cause}.",
            errors.len(),
            count(attempts.len(), "test")
        )
    });
    errors
        .into_iter()
        .chain(
            attempts
                .iter()
                .any(|a| matches!(a, Attempt::NotRun))
                .then(|| CANCELLED.to_owned()),
        )
        .collect()
}

/// `search` is how many data sets a search tried, or what went wrong in it. `None` if there was none.
pub(super) fn failed_rules(
    context: &Context<'_>,
    rewriting: &Rewriting,
    suspects: &[Source],
    search: Option<Result<usize, &str>>,
) -> String {
    let suspects: IndexSet<Source> = suspects.iter().copied().collect();
    let rules = suspects.iter().map(|source| match *source {
        Source::Goal(index) => rule(context, &rewriting.goals[index]),
        Source::Program(index) => rule(context, &rewriting.program.rules()[index]),
    });
    let outcome = match search {
        None => "No data was found on which that loses a fact about named individuals.".to_owned(),
        Some(Err(cause)) => format!(
            "In the search for data on which that matters, it gave no usable result: {}.",
            cause.trim_end_matches('.')
        ),
        Some(Ok(tries)) => format!(
            "No data was found on which that matters here ({tries} tried; --max-search raises the limit)."
        ),
    };
    format!(
        "The reasoner does not apply {} that could matter: {}. {outcome}",
        count(suspects.len(), "rule"),
        some_of(rules, suspects.len())
    )
}

pub(super) fn unproved_entity(context: &Context<'_>, blocker: Option<&Rule>) -> String {
    let named = blocker
        .map(|blocker| format!(", such as {}", rule(context, blocker)))
        .unwrap_or_default();
    format!(
        "It depends on rules that the reasoner was not shown to apply{named}. A short search found no counterexample; ask for it in a query to search further."
    )
}

pub(super) fn no_result(cause: &str) -> String {
    format!(
        "The reasoner gave no usable result: {}.",
        cause.trim_end().trim_end_matches('.')
    )
}

pub(super) fn failed_probe(cause: &str) -> String {
    format!(
        "The reasoner gave no usable result on a variation of a test that it had passed: {}.",
        cause.trim_end().trim_end_matches('.')
    )
}

pub(super) fn unsound(context: &Context<'_>, test: &Test, row: Option<&Row>) -> String {
    let short = |iri: &str| context.names().short(iri);
    let data: Vec<String> = spell::triples(&test.abox, context.symbols)
        .iter()
        .map(|triple| triple.text(&short))
        .collect();
    let claim = match row.map(|row| spell::row_text(row, context.symbols)) {
        None => "calls it inconsistent, which it is not".to_owned(),
        Some(row) if row.is_empty() => "confirms something that does not follow".to_owned(),
        Some(row) => {
            let terms: Vec<String> = row
                .iter()
                .map(|term| Triple::term_text(term, &short))
                .collect();
            format!("returns ({}), which does not follow", terms.join(", "))
        }
    };
    format!(
        "The reasoner is unsound, so its passes say little: on the data {{{}}} it {claim}.",
        data.join(", ")
    )
}

/// Whether an assertion is of the kind that the verdicts mean by data.
fn is_covered(assertion: &Axiom, context: &Context<'_>) -> bool {
    match assertion {
        Component::ClassAssertion(a) => {
            matches!(&a.ce, ClassExpression::Class(name) if !name.is_nothing())
        }
        Component::SameIndividual(_) => context.scope.admits(Pred::SAME),
        Component::DifferentIndividuals(_) => context.scope.admits(Pred::DIFFERENT),
        other => matches!(
            other,
            Component::ObjectPropertyAssertion(_) | Component::DataPropertyAssertion(_)
        ),
    }
}

/// What the verdicts on a question cover.
pub(super) fn scope(context: &Context<'_>, question: &Question) -> Vec<String> {
    let (options, ontology) = (context.run.options, context.ontology);
    let mut sentences = question
        .query()
        .map(|query| query.warnings.clone())
        .unwrap_or_default();
    let mut say =
        |applies: bool, sentence: &str| sentences.extend(applies.then(|| sentence.to_owned()));
    say(
        matches!(question, Question::Facts),
        "With no query, the verdicts cover every query over the ontology's own classes and properties whose variables all stand for named individuals or given values.",
    );
    say(
        true,
        "Data means assertions of named classes (not owl:Nothing) and of properties, with each literal value well-formed and spelt in one way.",
    );
    if let Some(names) = &options.data_vocabulary {
        say(
            true,
            &format!(
                "The data uses only these classes and properties: {}.",
                if names.is_empty() {
                    "none".to_owned()
                } else {
                    names.join(", ")
                }
            ),
        );
    }
    let equates = context.theory.rules.iter().any(Rule::equates);
    say(
        true,
        match (options.unique_names, options.same_as, equates) {
            (true, false, _) => {
                "Different names mean different things: the data has no owl:sameAs or owl:differentFrom, and nothing in it makes two names equal."
            }
            (true, true, _) => {
                "Different names mean different things: the data may have owl:differentFrom, but nothing in it makes two names equal."
            }
            (false, true, _) => {
                "Equality is covered: the data may have owl:sameAs and owl:differentFrom."
            }
            (false, false, true) => {
                "Equality is covered as far as the ontology makes names equal. The data itself has no owl:sameAs or owl:differentFrom."
            }
            (false, false, false) => {
                "Equality is not covered: the ontology makes no names equal, and the data has no owl:sameAs or owl:differentFrom."
            }
        },
    );
    say(
        options.assume_consistent,
        "The data is taken to be consistent, so only the answers are judged.",
    );
    let has_hidden_variables = question.query().is_some_and(|query| !query.is_ground());
    say(
        options.named_only && question.query().is_some(),
        "Every variable stands for a named individual or a given value.",
    );
    say(
        !options.named_only && has_hidden_variables,
        "Variables that are not returned may stand for individuals that the data does not name.",
    );
    say(
        !ontology.assertions.is_empty(),
        &format!(
            "The ontology's {} about individuals count as data, not as axioms.",
            count(ontology.assertions.len(), "assertion")
        ),
    );
    let beyond = ontology
        .assertions
        .iter()
        .filter(|assertion| !is_covered(&assertion.axiom, context))
        .count();
    say(
        beyond > 0,
        &format!(
            "Not covered: {beyond} of those, which assert a class expression, deny a fact, or say that names are the same or different. What follows from them was not tested."
        ),
    );
    say(
        !ontology.excluded_imports.is_empty(),
        &format!(
            "These imports were left out on purpose, and the verdicts do not cover them: {}.",
            ontology.excluded_imports.join(", ")
        ),
    );
    sentences
}
