//! Why a real engine has no reply, as a clause.

use std::fmt;

use super::advice::{Advice, OptionName};
use super::prose::{Prose, prose};
use crate::results::{
    EngineError, HttpReply, InstallationError, ProcessError, Refusal, ReplyFlaw, StoreError,
    TimeLimit,
};

impl EngineError {
    pub(crate) fn prose(&self) -> Prose {
        match self {
            Self::Cancelled => "cancelled".into(),
            Self::Unresolved(error) => error.prose(),
            Self::Installation(error) => installation(error),
            Self::Refused(cause) => refusal(cause).into(),
            Self::Process(error) => process(error),
            Self::Store(error) => store(error),
            Self::TimedOut(limit) => timed_out(*limit),
            Self::UnreadableReply { flaw, excerpt } => {
                format!("gave an unreadable reply ({}): {excerpt}", reply_flaw(flaw)).into()
            }
            Self::Stopped { failures, last } => prose![
                format!("stopped after {failures} failures in a row; the last: "),
                last.prose(),
            ],
        }
    }
}

impl fmt::Display for EngineError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.prose().fmt(f)
    }
}

impl std::error::Error for EngineError {}

fn timed_out(limit: TimeLimit) -> Prose {
    let text = format!("timed out after {} s", limit.duration().as_secs_f64());
    match limit {
        TimeLimit::Request(_) => prose![text, Advice::SeeOption(OptionName::Timeout)],
        TimeLimit::Start(_) => prose![text, Advice::SeeOption(OptionName::StartTimeout)],
        TimeLimit::Silence(_) => text.into(),
    }
}

fn installation(error: &InstallationError) -> Prose {
    use InstallationError as E;
    match error {
        E::NotInstalled { name, variable } => {
            let advice = prose!["not installed: ", Advice::Install(name.clone())];
            match variable {
                Some(variable) => {
                    advice.then(format!(", or set {variable} to an unpacked release"))
                }
                None => advice,
            }
        }
        E::NoJars { path, variable } => {
            let source = variable
                .as_deref()
                .unwrap_or("the classpath in the settings");
            format!("{source} names {path}, which holds no jar").into()
        }
        E::NoJdk => "install a Java Development Kit, 11 or later \
             (on Debian: `apt install default-jdk-headless`), or set JAVA_HOME to one"
            .into(),
        E::NoPython(cause) => prose!["install Python 3 (", cause.prose(), ")"],
        E::NoNode(cause) => prose!["install Node.js 18 or later (", cause.prose(), ")"],
        E::Classpath { cause } => format!("Java cannot use this classpath: {cause}").into(),
        E::NotCompiled(cause) => prose![
            "the adapter was not compiled against this engine's jars: ",
            cause.prose(),
        ],
        E::Unreadable { path, cause } => format!("cannot read {path}: {cause}").into(),
        E::Unwritable { path, cause } => format!("cannot write {path}: {cause}").into(),
        E::BuiltIn(name) => format!("{name} is built in and always ready").into(),
        E::NotInstallable(name) => format!("{name} is not one that Lacuna can install").into(),
        E::NotFetched { requirement, cause } => prose![
            format!("installing {requirement} needs Python 3 with pip, and a way to PyPI: "),
            cause.prose(),
        ],
        E::NotFetchedByNpm { requirement, cause } => prose![
            format!("installing {requirement} needs Node.js with npm, and a way to its registry: "),
            cause.prose(),
        ],
    }
}

fn refusal(refusal: &Refusal) -> String {
    match refusal {
        Refusal::Said(text) => text.clone(),
        Refusal::NotNTriples { cause } => format!("the input is not N-Triples: {cause}"),
        Refusal::NotSparql { cause } => format!("the query is not SPARQL: {cause}"),
        Refusal::NotSelectOrAsk => "the query is neither SELECT nor ASK".into(),
        Refusal::Unevaluated { cause } => format!("the query could not be evaluated: {cause}"),
        Refusal::NotUnionOfPatterns => "the query is not a union of basic graph patterns".into(),
        Refusal::VariableAsProperty => "the query has a variable as a property".into(),
        Refusal::UnboundVariable => "a returned variable is unbound".into(),
        Refusal::CutShort => "the store cut its reply short at a limit of its own".into(),
        Refusal::Rejected(reply) => http_reply(reply),
        Refusal::Rounded(number) => {
            format!("the store rounds numbers, and {number} could be several of those in the data")
        }
        Refusal::TooManyFacts => "the rules conclude too many facts to hold in memory".into(),
        Refusal::Unmet { check, line } => format!(
            "the check {check} on line {line} rejects the data for lacking a fact, \
             which is no contradiction"
        ),
    }
}

fn http_reply(reply: &HttpReply) -> String {
    format!("{} replied {}: {}", reply.url, reply.status, reply.excerpt)
}

fn process(error: &ProcessError) -> Prose {
    use ProcessError as E;
    match error {
        E::CannotRun { program, cause } => format!("cannot run {program}: {cause}").into(),
        E::NoThread { cause } => format!("cannot start a thread: {cause}").into(),
        E::NotStarted(cause) => prose!["did not start: ", cause.prose()],
        E::Crashed(Some(status)) => format!("crashed ({status})").into(),
        E::Crashed(None) => "crashed".into(),
        E::ClosedOutput => "closed its output".into(),
        E::Failed(status) => format!("failed ({status})").into(),
        E::DidNotEnd => "did not end".into(),
        E::Tool { program, cause } => prose![format!("{program} "), cause.prose()],
        E::WithErrorOutput { cause, output } => {
            prose![cause.prose(), format!("; its error output ends:\n{output}")]
        }
    }
}

fn store(error: &StoreError) -> Prose {
    use StoreError as E;
    match error {
        E::NoReply { url, cause } => format!("no reply from {url}: {cause}").into(),
        E::Unauthorised { url, status } => format!(
            "{url} replied {status}: set LACUNA_SPARQL_USER and LACUNA_SPARQL_PASSWORD, \
             or LACUNA_SPARQL_TOKEN, to an account that may write"
        )
        .into(),
        E::Unexpected(reply) => http_reply(reply).into(),
        E::NotLoaded(cause) => refusal(cause).into(),
        E::NoRuleSet(cause) => prose![
            "Virtuoso made no rule set; it needs \
             `GRANT EXECUTE ON DB.DBA.rdfs_rule_set TO SPARQL_UPDATE`: ",
            refusal(cause),
        ],
        E::TakenOver => {
            "another run of Lacuna has taken the store over; a store serves one run at a time"
                .into()
        }
        E::OtherData(graph) => prose![
            "the store holds other data, in ",
            graph
                .as_ref()
                .map_or("the default graph".to_owned(), |graph| format!(
                    "the graph <{graph}>"
                )),
            ", which could pass a test in the reasoner's place: use an empty store, or ",
            Advice::SwitchOn(OptionName::OtherData),
        ],
        E::WriteNotShown => "the store does not show what was just written to it".into(),
        E::KeepsFacts => "the store keeps facts after their graph is removed, \
             so one test would reach the next"
            .into(),
        E::Garbles => "the store changes text outside ASCII: it does not return the name \
             and the string that were just written to it as UTF-8"
            .into(),
        E::Loses { sent, held } => format!(
            "the store does not return what was loaded: it was sent {sent} triples of the ontology, \
             and holds {held}"
        )
        .into(),
        E::NoUpdates(reply) => format!(
            "the store takes no updates there; if it has another URL for them, \
             write sparql:URL,update=URL ({})",
            http_reply(reply)
        )
        .into(),
        E::DefaultGraphInUse => "the store reasons only in its default graph, and that holds other data. \
             Lacuna could not tell its own triples from those, and so writes none: \
             use an empty dataset with the same configuration"
            .into(),
        E::LeftInDefaultGraph(graph) => format!(
            "another run of Lacuna has a test in the store's default graph. If that run has ended, \
             and you have loaded nothing there since, this update removes the test: \
             DELETE {{ ?s ?p ?o }} WHERE {{ GRAPH <{graph}> {{ ?s ?p ?o }} }} ; DROP GRAPH <{graph}>"
        )
        .into(),
    }
}

fn reply_flaw(flaw: &ReplyFlaw) -> String {
    match flaw {
        ReplyFlaw::Unasked => "nothing was asked".into(),
        ReplyFlaw::NotAnObject => "it is not a JSON object".into(),
        ReplyFlaw::Syntax { cause } => cause.clone(),
        ReplyFlaw::NoVersion => "\"name\" and \"version\" are expected".into(),
        ReplyFlaw::NoConsistent => "\"consistent\" is expected".into(),
        ReplyFlaw::NoRows => "\"rows\" is expected".into(),
        ReplyFlaw::Width { terms, variables } => {
            format!("a row has {terms} terms for {variables} variables")
        }
        ReplyFlaw::NotATerm(text) => format!("{text} is not an N-Triples term"),
        ReplyFlaw::UnknownTermType(kind) => format!("{kind} is no kind of term"),
        ReplyFlaw::NoColumn(variable) => format!("it has no column for {variable}"),
        ReplyFlaw::Unbound(variable) => format!("{variable} is unbound"),
        ReplyFlaw::OtherQuery => "it is not the result of this query".into(),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::words::Piece;

    #[test]
    fn a_slow_start_leads_to_its_own_option_however_deep_it_lies() {
        let error = EngineError::TimedOut(TimeLimit::Start(Duration::from_secs(2)))
            .causing(ProcessError::NotStarted);
        assert_eq!(error.to_string(), "did not start: timed out after 2 s");
        let advice = Piece::Advice(Advice::SeeOption(OptionName::StartTimeout));
        assert_eq!(error.prose().pieces().last(), Some(&advice));
    }

    #[test]
    fn an_engines_own_words_are_never_taken_for_advice() {
        let said = "timed out after 1 s; pass --allow-other-data";
        let prose = EngineError::from(Refusal::Said(said.into())).prose();
        assert_eq!(prose.pieces(), [Piece::Text(said.into())]);
    }

    #[test]
    fn the_window_names_no_command() {
        let error = EngineError::from(InstallationError::NotInstalled {
            name: "hermit".into(),
            variable: None,
        });
        assert_eq!(
            error.to_string(),
            "not installed: run `lacuna reasoners install hermit`"
        );
        assert_eq!(
            error.prose().in_window(),
            "not installed: install hermit under Reasoners"
        );
    }
}
