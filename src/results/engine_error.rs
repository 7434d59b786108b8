//! Why a real engine has no reply. A `cause` that is text is the system's or a parser's own message.

use std::io;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::specification_error::SpecificationError;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum EngineError {
    Cancelled,
    Unresolved(SpecificationError),
    Installation(InstallationError),
    /// The engine works, but will not answer this request.
    Refused(Refusal),
    Process(ProcessError),
    Store(StoreError),
    TimedOut(TimeLimit),
    UnreadableReply {
        flaw: ReplyFlaw,
        excerpt: String,
    },
    /// Nothing more is asked after so many failures in a row.
    Stopped {
        failures: usize,
        last: Box<Self>,
    },
}

/// What an engine lacks, or why it could not be fetched.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum InstallationError {
    NotInstalled {
        name: String,
        /// It could name an unpacked release instead.
        variable: Option<String>,
    },
    NoJars {
        path: String,
        /// `None` where the settings name the path.
        variable: Option<String>,
    },
    NoJdk,
    NoPython(Box<EngineError>),
    NoNode(Box<EngineError>),
    Classpath {
        cause: String,
    },
    NotCompiled(Box<EngineError>),
    Unreadable {
        path: String,
        cause: String,
    },
    Unwritable {
        path: String,
        cause: String,
    },
    BuiltIn(String),
    NotInstallable(String),
    NotFetched {
        requirement: String,
        cause: Box<EngineError>,
    },
    NotFetchedByNpm {
        requirement: String,
        cause: Box<EngineError>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Refusal {
    /// In the adapter's own words.
    Said(String),
    NotNTriples {
        cause: String,
    },
    NotSparql {
        cause: String,
    },
    NotSelectOrAsk,
    Unevaluated {
        cause: String,
    },
    /// Only in results that the window kept, as are the next two.
    NotUnionOfPatterns,
    VariableAsProperty,
    UnboundVariable,
    /// A store ran out of time or rows.
    CutShort,
    /// A store objects to the request itself.
    Rejected(HttpReply),
    /// A store returned this number, which is how it would round several of those that it was given.
    Rounded(String),
    /// A rule set concludes more than fits in memory.
    TooManyFacts,
    /// A rule set's check demands a fact that the data lacks.
    Unmet {
        check: String,
        line: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum ProcessError {
    CannotRun {
        program: String,
        cause: String,
    },
    NoThread {
        cause: String,
    },
    NotStarted(Box<EngineError>),
    /// With its exit status, unless it ran inside Lacuna.
    Crashed(Option<String>),
    ClosedOutput,
    /// A tool ended with this exit status.
    Failed(String),
    DidNotEnd,
    Tool {
        program: String,
        cause: Box<EngineError>,
    },
    WithErrorOutput {
        cause: Box<EngineError>,
        output: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum StoreError {
    NoReply {
        url: String,
        cause: String,
    },
    Unauthorised {
        url: String,
        status: String,
    },
    Unexpected(HttpReply),
    /// It refused a step of loading the TBox, without which no request can succeed.
    NotLoaded(Refusal),
    NoRuleSet(Refusal),
    TakenOver,
    /// In this graph, or else in the default graph.
    OtherData(Option<String>),
    WriteNotShown,
    KeepsFacts,
    /// It does not return text outside ASCII as it was written.
    Garbles,
    Loses {
        sent: usize,
        held: usize,
    },
    NoUpdates(HttpReply),
    /// It reasons only in its default graph, which holds other data.
    DefaultGraphInUse,
    /// This graph lists what another run put into the default graph.
    LeftInDefaultGraph(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct HttpReply {
    pub url: String,
    pub status: String,
    pub excerpt: String,
}

/// How long something may take, by what it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum TimeLimit {
    Request(Duration),
    Start(Duration),
    /// Between two lines of a tool's output. No option sets it.
    Silence(Duration),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum ReplyFlaw {
    Unasked,
    NotAnObject,
    Syntax {
        cause: String,
    },
    NoVersion,
    NoConsistent,
    NoRows,
    Width {
        terms: usize,
        variables: usize,
    },
    NotATerm(String),
    NoColumn(String),
    /// Only in results that the window kept, as is the next.
    UnknownTermType(String),
    Unbound(String),
    OtherQuery,
}

impl TimeLimit {
    pub fn duration(self) -> Duration {
        let (Self::Request(duration) | Self::Start(duration) | Self::Silence(duration)) = self;
        duration
    }
}

impl EngineError {
    pub fn unwritable(path: &Path, cause: &io::Error) -> Self {
        Self::Installation(InstallationError::Unwritable {
            path: path.display().to_string(),
            cause: cause.to_string(),
        })
    }

    /// A hang, a crash or garbage: the next request may fare no better.
    pub fn is_breakdown(&self) -> bool {
        !matches!(self, Self::Cancelled | Self::Refused(_))
    }

    /// Makes this the cause of another error. Being cancelled is the cause of none.
    pub fn causing<E: Into<Self>>(self, effect: impl FnOnce(Box<Self>) -> E) -> Self {
        match self {
            Self::Cancelled => self,
            cause => effect(Box::new(cause)).into(),
        }
    }
}

impl From<SpecificationError> for EngineError {
    fn from(error: SpecificationError) -> Self {
        Self::Unresolved(error)
    }
}

impl From<InstallationError> for EngineError {
    fn from(error: InstallationError) -> Self {
        Self::Installation(error)
    }
}

impl From<Refusal> for EngineError {
    fn from(error: Refusal) -> Self {
        Self::Refused(error)
    }
}

impl From<ProcessError> for EngineError {
    fn from(error: ProcessError) -> Self {
        Self::Process(error)
    }
}

impl From<StoreError> for EngineError {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
    }
}
