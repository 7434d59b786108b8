//! Sentences whose parts keep their kind, so that each front can set them in its own way.

use std::fmt;

use super::advice::{Advice, OptionName};

/// It prints as the terminal and the reports have it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Prose(Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    Text(String),
    /// An axiom or a rule.
    Code(String),
    Advice(Advice),
}

/// Joins anything that converts to [`Prose`].
macro_rules! prose {
    ($($part:expr),* $(,)?) => {
        $crate::words::Prose::default()$(.then($part))*
    };
}
pub(super) use prose;

impl Prose {
    pub fn then(mut self, next: impl Into<Self>) -> Self {
        self.0.extend(next.into().0);
        self
    }

    pub fn join(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let joined = parts.into_iter();
        joined
            .reduce(|all, next| all.then(separator).then(next))
            .unwrap_or_default()
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.0
    }

    /// For places in the window that have room for plain text only.
    pub fn in_window(&self) -> String {
        self.text(Advice::in_window)
    }

    /// For a cause that comes from elsewhere, and may or may not end in a full stop.
    pub fn without_full_stop(mut self) -> Self {
        if let Some(Piece::Text(text)) = self.0.last_mut() {
            text.truncate(text.trim_end().trim_end_matches('.').len());
        }
        self
    }

    /// With a capital and a full stop.
    pub fn as_sentence(&self) -> Self {
        let mut sentence = self.clone().without_full_stop().then(".");
        if let Some(Piece::Text(text)) = sentence.0.first_mut() {
            let mut letters = text.chars();
            let capital = letters.next().into_iter().flat_map(char::to_uppercase);
            *text = capital.chain(letters).collect();
        }
        sentence
    }

    fn text(&self, advise: fn(&Advice) -> String) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Code(code) => format!("“{code}”"),
            Piece::Advice(advice) => advise(advice),
        };
        self.0.iter().map(text).collect()
    }
}

impl fmt::Display for Prose {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Advice::in_terminal))
    }
}

impl From<Piece> for Prose {
    fn from(piece: Piece) -> Self {
        Self(vec![piece])
    }
}

impl From<String> for Prose {
    fn from(text: String) -> Self {
        Piece::Text(text).into()
    }
}

impl From<&str> for Prose {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Advice> for Prose {
    fn from(advice: Advice) -> Self {
        Piece::Advice(advice).into()
    }
}

impl From<OptionName> for Prose {
    fn from(option: OptionName) -> Self {
        Advice::Option(option).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_is_a_flag_in_the_terminal_and_an_option_in_the_window() {
        let advice = Advice::SwitchOn(OptionName::OtherData);
        let prose = prose!["use an empty store, or ", advice];
        assert_eq!(
            prose.to_string(),
            "use an empty store, or pass --allow-other-data"
        );
        assert_eq!(
            prose.as_sentence().in_window(),
            "Use an empty store, or switch on the option “Test a store although it holds other data”."
        );
    }

    #[test]
    fn text_that_looks_like_a_flag_stays_text() {
        let prose = prose![Piece::Code("'--max-rules' SubClassOf A".to_owned())];
        assert_eq!(prose.in_window(), "“'--max-rules' SubClassOf A”");
    }
}
