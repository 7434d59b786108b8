//! Reads a GraphDB rule set: the sections `Prefices`, `Axioms` and `Rules`.

mod tokens;

use std::str::FromStr;

use indexmap::IndexSet;
use oxrdf::{BlankNode, Literal, NamedNode};
use rustc_hash::FxHashMap;

use self::tokens::Token;
use super::program::{
    Conclusion, Constraint, Flawed, Id, Pattern, Program, Purpose, Rule, Slot, VISIBLE,
};
use crate::engine::wire::excerpt;
use crate::results::{RuleFlaw, RuleToken};

/// On the right of a constraint, these stand for every blank node.
const BLANK: [&str; 2] = ["blank_node", "blank"];

/// Schemes whose IRIs have no `//`. Any other word before a colon must be a declared prefix.
const OPAQUE_SCHEMES: [&str; 3] = ["urn", "tag", "mailto"];

pub(super) fn read(text: &str) -> Result<Program, Flawed> {
    let tokens = tokens::tokens(text)?;
    let mut reader = Reader {
        rest: &tokens,
        last_line: text.lines().count().max(1),
        prefixes: FxHashMap::default(),
        contexts: FxHashMap::default(),
        blank_nodes: FxHashMap::default(),
        variables: IndexSet::new(),
        program: Program::default(),
    };
    if reader.accept("Prefices") {
        reader.section(Reader::prefix)?;
    }
    if reader.accept("Axioms") {
        reader.section(Reader::axiom)?;
    }
    reader.expect("Rules", RuleToken::Section)?;
    reader.section(Reader::rule)?;
    match reader.rest {
        [] => Ok(reader.program),
        _ => Err(reader.unexpected(RuleToken::End)),
    }
}

struct Reader<'a> {
    rest: &'a [Token<'a>],
    last_line: usize,
    prefixes: FxHashMap<String, String>,
    contexts: FxHashMap<NamedNode, Id>,
    blank_nodes: FxHashMap<&'a str, BlankNode>,
    /// Of the rule that is being read.
    variables: IndexSet<&'a str>,
    program: Program,
}

/// A premise or a conclusion. Its constraints may name variables that come later.
struct Statement<'a> {
    pattern: Pattern,
    constraints: Vec<[Token<'a>; 2]>,
    /// The line of its `[Cut]`.
    cut: Option<usize>,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        self.rest.first().map_or("", |it| it.text)
    }

    fn line(&self) -> usize {
        self.rest.first().map_or(self.last_line, |it| it.line)
    }

    fn take(&mut self, wanted: RuleToken) -> Result<Token<'a>, Flawed> {
        let (first, rest) = self
            .rest
            .split_first()
            .ok_or_else(|| self.unexpected(wanted))?;
        self.rest = rest;
        Ok(*first)
    }

    fn accept(&mut self, text: &str) -> bool {
        let is_next = self.peek() == text;
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn expect(&mut self, text: &str, wanted: RuleToken) -> Result<(), Flawed> {
        match self.accept(text) {
            true => Ok(()),
            false => Err(self.unexpected(wanted)),
        }
    }

    fn unexpected(&self, wanted: RuleToken) -> Flawed {
        let found = self.rest.first().map(|it| excerpt(it.text));
        (self.line(), RuleFlaw::Expected { wanted, found })
    }

    /// What is left of the line or the section, with single spaces.
    fn rest_of_line(&mut self) -> String {
        let is_part = |it: &&Token<'_>| it.line == self.line() && it.text != "}";
        let words = Vec::from_iter(self.rest.iter().take_while(is_part).map(|it| it.text));
        self.rest = &self.rest[words.len()..];
        words.join(" ")
    }

    fn section(&mut self, entry: fn(&mut Self) -> Result<(), Flawed>) -> Result<(), Flawed> {
        let line = self.line();
        self.expect("{", RuleToken::Symbol("{".into()))?;
        while !self.accept("}") {
            if self.rest.is_empty() {
                return Err((line, RuleFlaw::Unclosed(RuleToken::Braces)));
            }
            entry(self)?;
        }
        Ok(())
    }

    fn prefix(&mut self) -> Result<(), Flawed> {
        let flaw = self.unexpected(RuleToken::Prefix);
        let text = self.rest_of_line();
        let parts = text.split_once(':').map(|it| (it.0.trim(), it.1.trim()));
        match parts {
            Some((name, iri)) if !name.contains(' ') && NamedNode::new(iri).is_ok() => {
                self.prefixes.insert(name.into(), iri.into());
                Ok(())
            }
            _ => Err(flaw),
        }
    }

    fn axiom(&mut self) -> Result<(), Flawed> {
        let mut fact = [VISIBLE; 4];
        for (id, token) in fact[1..].iter_mut().zip(self.triple()?) {
            *id = match token.text.strip_prefix("_:") {
                Some(label) => {
                    let node = self.blank_nodes.entry(label).or_default().clone();
                    self.program.constant(node)
                }
                None => self.constant(token, RuleToken::Constant)?,
            };
        }
        self.program.axioms.push(fact);
        Ok(())
    }

    fn sees_heading(&self) -> bool {
        let is_before_colon = self.rest.get(1).is_some_and(|it| it.text.starts_with(':'));
        match self.peek().split_once(':') {
            Some((word, _)) => ["Id", "Consistency"].contains(&word),
            None => ["Id", "Consistency"].contains(&self.peek()) && is_before_colon,
        }
    }

    fn sees_bar(&self) -> bool {
        self.peek().starts_with('-') && self.peek().chars().all(|c| c == '-')
    }

    fn statements(&mut self) -> Result<Vec<Statement<'a>>, Flawed> {
        let mut statements = Vec::new();
        while !(self.sees_bar() || self.sees_heading() || ["}", ""].contains(&self.peek())) {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    fn rule(&mut self) -> Result<(), Flawed> {
        if !self.sees_heading() {
            return Err(self.unexpected(RuleToken::Heading));
        }
        let (line, heading) = (self.line(), self.rest_of_line());
        let (kind, name) = heading.split_once(':').unwrap_or_default();
        if name.trim().contains(['<', '"', '[']) {
            return Err(misfit(&heading, line, RuleToken::Heading));
        }
        self.variables.clear();
        let premises = self.statements()?;
        if premises.is_empty() {
            return Err(self.unexpected(RuleToken::Triple));
        }
        if !self.sees_bar() {
            return Err(self.unexpected(RuleToken::Bar));
        }
        self.take(RuleToken::Bar)?;
        let bound = self.variables.len();
        let conclusions = self.statements()?;
        if let Some(line) = conclusions.iter().find_map(|it| it.cut) {
            return Err(misfit("Cut", line, RuleToken::OnConclusion));
        }
        let purpose = match (kind.trim(), conclusions.is_empty()) {
            ("Id", true) => return Err((line, RuleFlaw::NoConclusion)),
            ("Id", false) => Purpose::Infer,
            (_, true) => Purpose::Forbid,
            (_, false) => Purpose::Require(excerpt(name)),
        };
        let mut rule = Rule {
            line,
            purpose,
            variables: self.variables.len(),
            existentials: (bound..self.variables.len()).collect(),
            ..Rule::default()
        };
        for premise in &premises {
            rule.premises.push(premise.pattern);
            rule.constraints.extend(self.constraints(premise)?);
            let is_harmless = || has_uncut_mirror(premise, &premises);
            let cut = premise.cut.filter(|_| !is_harmless());
            self.program.doubtful_cuts.extend(cut);
        }
        for conclusion in &conclusions {
            rule.conclusions.push(Conclusion {
                pattern: conclusion.pattern,
                constraints: self.constraints(conclusion)?,
            });
        }
        self.program.rules.push(rule);
        self.program.written += 1;
        Ok(())
    }

    /// Three tokens on one line, so that a missing term is not taken from the next.
    fn triple(&mut self) -> Result<[Token<'a>; 3], Flawed> {
        let line = self.line();
        let is_term = |it: &&Token<'_>| it.line == line && !["[", "}"].contains(&it.text);
        let words = Vec::from_iter(self.rest.iter().take_while(is_term).copied());
        let found = || Vec::from_iter(words.iter().map(|it| it.text)).join(" ");
        match words[..] {
            [subject, predicate, object] => {
                self.rest = &self.rest[3..];
                Ok([subject, predicate, object])
            }
            [] => Err(self.unexpected(RuleToken::Triple)),
            _ => Err(misfit(&found(), line, RuleToken::Triple)),
        }
    }

    fn statement(&mut self) -> Result<Statement<'a>, Flawed> {
        let mut slots = [Slot::Variable(0); 3];
        for (slot, token) in slots.iter_mut().zip(self.triple()?) {
            *slot = match is_variable(token.text) {
                true => Slot::Variable(self.variables.insert_full(token.text).0),
                false => Slot::Constant(self.constant(token, RuleToken::Term)?),
            };
        }
        let mut statement = Statement {
            pattern: Pattern {
                context: VISIBLE,
                slots,
            },
            constraints: Vec::new(),
            cut: None,
        };
        while self.accept("[") {
            self.annotation(&mut statement)?;
            self.expect("]", RuleToken::Symbol("]".into()))?;
        }
        Ok(statement)
    }

    fn annotation(&mut self, statement: &mut Statement<'a>) -> Result<(), Flawed> {
        let line = self.line();
        if self.accept("Cut") {
            statement.cut = Some(line);
        } else if statement.pattern.context == VISIBLE && self.accept("Context") {
            let token = self.take(RuleToken::Iri)?;
            let iri = token
                .text
                .strip_prefix('<')
                .and_then(|it| it.strip_suffix('>'));
            let iri = self.iri(iri.ok_or(misfit(token.text, line, RuleToken::Iri))?, line)?;
            let context = self.contexts.entry(iri);
            statement.pattern.context = *context.or_insert_with(|| self.program.new_context());
        } else {
            self.expect("Constraint", RuleToken::Annotation)?;
            loop {
                let left = self.take(RuleToken::Term)?;
                self.expect("!=", RuleToken::Symbol("!=".into()))?;
                statement
                    .constraints
                    .push([left, self.take(RuleToken::Term)?]);
                if !self.accept(",") {
                    break;
                }
            }
        }
        Ok(())
    }

    fn constraints(&mut self, statement: &Statement<'a>) -> Result<Vec<Constraint>, Flawed> {
        let mut constraints = Vec::new();
        for &[left, right] in &statement.constraints {
            let is_blank = BLANK.contains(&right.text) && !self.variables.contains(right.text);
            let left = self.operand(left)?;
            constraints.extend(match is_blank {
                true => left.map(Constraint::NotBlank),
                false => left
                    .zip(self.operand(right)?)
                    .map(|it| Constraint::Differ(it.0, it.1)),
            });
        }
        Ok(constraints)
    }

    /// `None` for a variable that the rule never binds: GraphDB takes a constraint on one to hold.
    fn operand(&mut self, token: Token<'a>) -> Result<Option<Slot>, Flawed> {
        match self.variables.get_index_of(token.text) {
            Some(variable) => Ok(Some(Slot::Variable(variable))),
            None if is_variable(token.text) && token.text.chars().count() == 1 => Ok(None),
            None => Ok(Some(Slot::Constant(
                self.constant(token, RuleToken::Operand)?,
            ))),
        }
    }

    fn constant(
        &mut self,
        Token { text, line }: Token<'a>,
        wanted: RuleToken,
    ) -> Result<Id, Flawed> {
        if text.starts_with('<') {
            let iri = self.iri(&text[1..text.len() - 1], line)?;
            return Ok(self.program.constant(iri));
        }
        let Some(end) = text.rfind('"').filter(|_| text.starts_with('"')) else {
            return Err(misfit(text, line, wanted));
        };
        let spelt = match text[end + 1..].strip_prefix("^^") {
            Some(datatype) => {
                let datatype = self.iri(datatype.trim_matches(['<', '>']), line)?;
                format!("{}^^{datatype}", &text[..=end])
            }
            None => text.to_owned(),
        };
        let literal = Literal::from_str(&spelt).map_err(|_| misfit(text, line, wanted))?;
        Ok(self.program.constant(literal))
    }

    fn iri(&self, text: &str, line: usize) -> Result<NamedNode, Flawed> {
        let invalid = || misfit(text, line, RuleToken::Iri);
        let (prefix, local) = text.split_once(':').ok_or_else(invalid)?;
        let iri = match self.prefixes.get(prefix) {
            _ if local.starts_with("//") => text.to_owned(),
            Some(namespace) => format!("{namespace}{local}"),
            None if OPAQUE_SCHEMES.contains(&prefix) => text.to_owned(),
            None => return Err((line, RuleFlaw::UnknownPrefix(excerpt(prefix)))),
        };
        NamedNode::new(iri).map_err(|_| invalid())
    }
}

fn misfit(text: &str, line: usize, wanted: RuleToken) -> Flawed {
    let found = Some(excerpt(text));
    (line, RuleFlaw::Expected { wanted, found })
}

fn is_variable(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// GraphDB never starts a match at a premise with a cut. It still finds that match, with some variables
/// swapped, if the swap turns the premise into one without a cut and leaves the premises as they are.
fn has_uncut_mirror(cut: &Statement<'_>, premises: &[Statement<'_>]) -> bool {
    premises.iter().filter(|it| it.cut.is_none()).any(|other| {
        let pairs = cut.pattern.slots.into_iter().zip(other.pattern.slots);
        let swaps = Vec::from_iter(pairs.filter(|pair| match pair {
            (Slot::Variable(left), Slot::Variable(right)) => left != right,
            _ => false,
        }));
        let swap = |slot: Slot| {
            let mut both_ways = swaps.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
            both_ways.find(|it| it.0 == slot).map_or(slot, |it| it.1)
        };
        let mirror = |it: &Statement<'_>| Pattern {
            slots: it.pattern.slots.map(swap),
            ..it.pattern
        };
        let is_premise = |pattern| premises.iter().any(|it| it.pattern == pattern);
        mirror(cut) == other.pattern && premises.iter().map(mirror).all(is_premise)
    })
}
