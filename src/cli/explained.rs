//! The text of causes, repairs and counts on data.

use super::matrix::write_matrix;
use super::terminal::{Page, Span};
use crate::explain::Status;
use crate::report::view::View;
use crate::report::view::explained::JudgementView;
use crate::report::view::explained::{
    DataCellView, DataView, ProofView, ReasonerRepairView, RepairView, StepView,
};
use crate::strings::count;
use crate::verdict::Verdict;
use crate::words::{heading, noticing};

/// Rules that are listed before the rest are only counted.
const RULES: usize = 20;

fn write_proof(page: &mut Page, proof: &ProofView) {
    write_steps(page, &proof.steps, proof.missed.as_ref().map(|it| it.step));
}

/// `missed` is counted from 1.
pub(super) fn write_steps(page: &mut Page, steps: &[StepView], missed: Option<usize>) {
    for (index, step) in steps.iter().enumerate() {
        let number = Span::dim(format!("{:>2}. {}", index + 1, "  ".repeat(step.depth)));
        let mark = match step.status {
            Status::Missed => Span::marked(Verdict::Incomplete, ""),
            Status::Inferred => Span::marked(Verdict::Complete, ""),
            _ => Span::plain("  "),
        };
        let pointer = if missed == Some(index + 1) {
            format!("  <- {}", heading::MISSED_STEP)
        } else {
            String::new()
        };
        page.labelled(
            4,
            &mark.then(&number),
            &format!("{}, {}{pointer}", step.claim, step.reason),
        );
    }
}

/// The `each` largest of every reasoner.
pub(super) fn write_causes(page: &mut Page, view: &View, each: usize) {
    let Some(causes) = view.explained.causes.as_ref().filter(|_| each > 0) else {
        return;
    };
    for reasoner in &view.reasoners {
        let own: Vec<_> = causes
            .iter()
            .filter(|cause| cause.reasoner == reasoner.name)
            .collect();
        if !own.is_empty() {
            page.heading(&format!(
                "Why {} fails: {}",
                reasoner.name,
                count(own.len(), "cause")
            ));
        }
        for cause in own.iter().take(each) {
            let Some(missed) = &cause.explanation.missed else {
                continue;
            };
            page.labelled(
                2,
                &Span::bold(format!("{}. ", cause.rank)),
                &missed.sentence,
            );
            page.paragraph(5, &missed.standing);
            let examples = count(cause.counterexamples, "counterexample");
            page.paragraph(
                5,
                &format!("{examples}, on {}. The smallest:", cause.queries.join(", ")),
            );
            write_proof(page, &cause.explanation);
        }
        if own.len() > each {
            page.line(
                2,
                &Span::dim(format!("and {} more (--causes N)", own.len() - each)),
            );
        }
    }
    if view.explained.untraced > 0 {
        let untraced = count(view.explained.untraced, "counterexample");
        page.gap();
        page.line(0, &Span::dim(format!("Not traced to a cause: {untraced}.")));
    }
}

/// With the `each` largest groups of missed answers for every query and reasoner.
pub(super) fn write_data(page: &mut Page, view: &View, data: &DataView, each: usize) {
    for query in &data.queries {
        for cell in query
            .reasoners
            .iter()
            .filter(|cell| cell.missed > 0 && each > 0)
        {
            page.heading(&format!(
                "{}, {}",
                data.caption.headline, cell.caption.headline
            ));
            for group in cell.groups.iter().take(each) {
                page.paragraph(2, &group.summary);
                let Some(proof) = &group.explanation else {
                    continue;
                };
                proof
                    .missed
                    .iter()
                    .for_each(|missed| page.paragraph(4, &missed.sentence));
                write_proof(page, proof);
            }
            if cell.groups.len() > each {
                let more = count(cell.groups.len() - each, "more group");
                page.line(
                    2,
                    &Span::dim(format!("and {more} (--format json lists every answer)")),
                );
            }
        }
    }
    page.heading(&format!(
        "{} ({})",
        data.caption.headline, data.caption.brief
    ));
    if !data.queries.is_empty() {
        let returned = |cell: &DataCellView| match (cell.returned, cell.missed) {
            (None, _) => Span::marked(Verdict::Undecided, &cell.caption.brief),
            (Some(_), 0) if cell.extra.is_empty() => Span::plain(&cell.caption.brief),
            (Some(_), _) => Span::marked(Verdict::Incomplete, &cell.caption.brief),
        };
        let mut rows = vec![vec![Span::dim(heading::RETURNED)]];
        for query in &data.queries {
            let name = Span::plain(format!("  {}, of {}", query.query, query.caption.brief));
            rows.push(
                [name]
                    .into_iter()
                    .chain(query.reasoners.iter().map(returned))
                    .collect(),
            );
        }
        write_matrix(page, view, &rows);
        page.bullet(2, data.scope);
    }
    for note in view.explained.data_remarks.iter().chain(&data.notes) {
        page.bullet(2, note);
    }
    if let Some(first) = data.contradictions.first() {
        write_proof(page, &first.explanation);
    }
    for each in &data.contradictions {
        let verdict = match each.noticed {
            Some(true) => Verdict::Complete,
            Some(false) => Verdict::Incomplete,
            None => Verdict::Undecided,
        };
        let what = noticing(each.noticed);
        page.line(
            2,
            &Span::marked(verdict, format!("{} {what}", each.reasoner)),
        );
    }
}

pub(super) fn write_repair(page: &mut Page, repair: &RepairView) {
    page.heading(&repair.caption.headline);
    for axiom in &repair.axioms {
        page.paragraph(2, axiom);
    }
    if let Some(remark) = repair.caption.remark {
        page.bullet(2, remark);
    }
    for own in &repair.reasoners {
        write_outcome(page, own);
    }
}

fn write_outcome(page: &mut Page, own: &ReasonerRepairView) {
    let judged = |judgement: Option<&JudgementView>| match judgement {
        None => Span::default(),
        Some(both) if both.answers == both.verdict => Span::marked(both.verdict, both.verdict),
        Some(split) => Span::marked(split.answers, "answers")
            .then(&Span::plain(" "))
            .then(&Span::marked(split.consistency, "consistency")),
    };
    let is_shown = [
        true,
        true,
        true,
        !own.rules.is_empty(),
        own.queries.iter().any(|query| query.rewriting.is_some()),
    ];
    let shown = |row: [Span; 5]| {
        row.into_iter()
            .zip(is_shown)
            .filter_map(|(cell, is)| is.then_some(cell))
            .collect()
    };
    let mut rows = vec![shown(
        [
            "",
            heading::BEFORE,
            heading::WITH_AXIOMS,
            own.caption.brief.as_str(),
            heading::LONGER_QUERY,
        ]
        .map(Span::dim),
    )];
    rows.extend(own.queries.iter().map(|query| {
        shown([
            Span::plain(&query.query),
            judged(Some(&query.before)),
            judged(Some(&query.with_axioms)),
            judged(query.with_rules.as_ref()),
            judged(
                query
                    .rewriting
                    .as_ref()
                    .map(|rewriting| &rewriting.judgement),
            ),
        ])
    }));
    page.heading(&format!("{}, tested again", own.reasoner));
    page.table(2, &rows);
    page.gap();
    for note in &own.notes {
        page.bullet(2, &format!("{} ({})", note.text, note.queries.join(", ")));
    }
    if let Some(tested) = own.rules_tested {
        page.heading(&own.caption.headline);
        for rule in own.rules.iter().take(RULES) {
            page.paragraph(2, rule);
        }
        if own.rules.len() > RULES {
            page.line(
                2,
                &Span::dim(format!("and {} more", own.rules.len() - RULES)),
            );
        }
        page.gap();
        page.paragraph(2, tested);
    }
}
