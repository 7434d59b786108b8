//! The reports that come from templates. Every value is escaped unless it is marked safe here.

use std::collections::BTreeMap;

use minijinja::value::{Serde, Value};
use minijinja::{AutoEscape, Environment, Error, UndefinedBehavior, context};

use super::view::View;
use super::{Report, escape};
use crate::strings::count;
use crate::words::{Goal, MARK, heading, noticing};

/// Counterexamples shown for each query and reasoner. The JSON report has all of them.
const EXAMPLES: usize = 2;

pub(super) fn html(report: &Report<'_>) -> Result<String, Error> {
    let mut environment = markup();
    environment.add_template("report.css", include_str!("../../assets/report/report.css"))?;
    environment.add_template("parts.html", include_str!("../../assets/report/parts.html"))?;
    environment.add_template(
        "explained.html",
        include_str!("../../assets/report/explained.html"),
    )?;
    environment.add_template(
        "passages.html",
        include_str!("../../assets/report/passages.html"),
    )?;
    render(
        environment,
        include_str!("../../assets/report/report.html"),
        report,
    )
}

pub(super) fn junit(report: &Report<'_>) -> Result<String, Error> {
    render(
        markup(),
        include_str!("../../assets/report/junit.xml"),
        report,
    )
}

pub(super) fn markdown(report: &Report<'_>) -> Result<String, Error> {
    let mut environment = environment();
    environment.set_auto_escape_callback(|_| AutoEscape::Custom("markdown".into()));
    environment.set_formatter(|out, _, value| {
        let text = value.to_string();
        Ok(out.write_str(&if value.is_safe() {
            text
        } else {
            escape::markdown(&text)
        })?)
    });
    environment.add_filter("fenced", |text: &str| {
        Value::from_safe_string(escape::fenced(text))
    });
    environment.add_template(
        "explained.md",
        include_str!("../../assets/report/explained.md"),
    )?;
    environment.add_template(
        "passages.md",
        include_str!("../../assets/report/passages.md"),
    )?;
    environment.add_filter("lines", |lines: Vec<String>| lines.join("\n"));
    render(
        environment,
        include_str!("../../assets/report/report.md"),
        report,
    )
}

fn markup() -> Environment<'static> {
    let mut environment = environment();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_formatter(|out, state, value| match value.as_str() {
        Some(text) if !value.is_safe() => {
            minijinja::escape_formatter(out, state, &Value::from(escape::visible(text)))
        }
        _ => minijinja::escape_formatter(out, state, value),
    });
    environment
}

fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    // A misspelt field must fail a test, not leave a gap in a report.
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_syntax(
        minijinja::syntax::SyntaxConfig::builder()
            .trim_blocks(true)
            .lstrip_blocks(true)
            .keep_trailing_newline(true)
            .build()
            .expect("the default delimiters are valid"),
    );
    environment.add_filter("listed", |items: Vec<String>| items.join(", "));
    environment.add_filter("of", |number: usize, noun: &str| count(number, noun));
    environment.add_filter("noticing", noticing);

    environment.add_global("mark", MARK);
    environment.add_global(
        "heading",
        Value::from(Serde(&BTreeMap::from_iter(heading::ALL.iter().copied()))),
    );
    environment.add_global("why_complete", Goal::Answers.heading());
    environment.add_global("why_proved", Goal::Order.heading());
    environment
}

fn render(
    environment: Environment<'static>,
    template: &str,
    report: &Report<'_>,
) -> Result<String, Error> {
    let view = Value::from(Serde(&View::new(report, EXAMPLES)));
    environment.render_str(
        template,
        context! { view, regressions => Value::from(Serde(report.regressions)), made => now() },
    )
}

fn now() -> String {
    let now = oxsdatatypes::DateTime::now();
    format!(
        "{}-{:02}-{:02} {:02}:{:02} UTC",
        now.year(),
        now.month(),
        now.day(),
        now.hour(),
        now.minute()
    )
}
