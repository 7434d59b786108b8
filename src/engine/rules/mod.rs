//! Rule sets that Lacuna evaluates itself, on the triples of the TBox and the data alike.
//!
//! No rule can ask that a fact be absent, so adding facts loses no conclusion.

mod answers;
mod clock;
mod closure;
mod facts;
mod matching;
mod pie;
mod program;
mod updates;
mod values;

use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::Duration;
use std::{fs, thread};

use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfParser};
use sha2::{Digest, Sha256};

use self::clock::Clock;
use self::closure::{Chainer, Halt};
use self::facts::{Facts, Layer};
use self::program::{Flawed, Program};
use self::values::Values;
use super::select::Select;
use super::{Backend, Greeting, Reply, Request, linked, wait, wire};
use crate::cancel::Cancel;
use crate::results::{Configuration, EngineError, RuleFlaw, SpecificationError, TimeLimit, Usage};
use crate::strings::{file_name, hexadecimal};

const RL_RULES: &str = include_str!("../../../assets/rules/owl2-rl.pie");

/// Rules that are ready to run.
pub(super) struct RuleSet {
    chainer: Chainer,
    /// It changes whenever the rules do.
    pub version: String,
    configuration: Vec<Configuration>,
}

impl RuleSet {
    pub fn owl_rl() -> Arc<Self> {
        static READ: LazyLock<Arc<RuleSet>> = LazyLock::new(|| {
            let mut program = pie::read(RL_RULES).expect("the built-in rules are tested");
            let values = Values::of(&mut program);
            Arc::new(RuleSet {
                chainer: Chainer::new(program, Some(values)),
                version: concat!("Lacuna ", env!("CARGO_PKG_VERSION")).into(),
                configuration: vec![
                    Configuration::Bundled(Usage::RlRules),
                    Configuration::Monotone,
                ],
            })
        });
        Arc::clone(&READ)
    }

    pub fn read(file: &Path) -> Result<Arc<Self>, SpecificationError> {
        let flawed = |line, flaw| SpecificationError::RuleFile {
            path: file.display().to_string(),
            line,
            flaw,
        };
        let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
        let is_pie = extension == "pie";
        if !is_pie && !["ru", "sparql", "rq"].iter().any(|it| extension == *it) {
            return Err(flawed(None, RuleFlaw::UnknownFormat));
        }
        let unreadable =
            |cause: std::io::Error| flawed(None, RuleFlaw::Unreadable(cause.to_string()));
        let bytes = fs::read(file).map_err(unreadable)?;
        let program = thread::scope(|scope| {
            // The parser of SPARQL recurses on each bracket.
            let builder = thread::Builder::new().stack_size(wait::STACK_BYTES);
            let reader = builder.spawn_scoped(scope, || parse(&bytes, is_pie))?;
            Ok(reader.join().expect("no reader panics"))
        });
        let program = program.map_err(unreadable)?;
        let program = program.map_err(|(line, flaw)| flawed(Some(line), flaw))?;

        let mut configuration = vec![
            Configuration::OwnRules(program.written),
            Configuration::Monotone,
        ];
        configuration.extend(is_pie.then_some(Configuration::WithoutGraphDb));
        if !program.doubtful_cuts.is_empty() {
            configuration.push(Configuration::CutsIgnored(program.doubtful_cuts.clone()));
        }
        let hash = hexadecimal(&Sha256::digest(&bytes)[..6]);
        Ok(Arc::new(Self {
            chainer: Chainer::new(program, None),
            version: format!("{} (SHA-256 {hash}…)", file_name(file)),
            configuration,
        }))
    }
}

fn parse(bytes: &[u8], is_pie: bool) -> Result<Program, Flawed> {
    let text = str::from_utf8(bytes).map_err(|error| {
        let before = &bytes[..error.valid_up_to()];
        (before.split(|&it| it == b'\n').count(), RuleFlaw::NotUtf8)
    })?;
    let text = text.trim_start_matches('\u{feff}');
    if is_pie {
        pie::read(text)
    } else {
        updates::read(text)
    }
}

pub(super) struct Rules {
    set: Arc<RuleSet>,
    tbox: Arc<[Triple]>,
    start_timeout: Duration,
    /// The closure of the TBox, or `None` if the rules find a contradiction in it.
    base: OnceLock<Option<Arc<Layer>>>,
}

impl Rules {
    pub fn new(
        set: Arc<RuleSet>,
        tbox: &str,
        start_timeout: Duration,
    ) -> Result<Self, EngineError> {
        Ok(Self {
            set,
            tbox: linked::parse(tbox, RdfParser::from_format(RdfFormat::NTriples))?.into(),
            start_timeout,
            base: OnceLock::new(),
        })
    }

    fn base(&self, cancel: &Cancel) -> Result<Option<Arc<Layer>>, EngineError> {
        if let Some(base) = self.base.get() {
            return Ok(base.clone());
        }
        let limit = TimeLimit::Start(self.start_timeout);
        let (set, tbox) = (Arc::clone(&self.set), Arc::clone(&self.tbox));
        let clock = Clock::start(limit, cancel);
        let base = wait::on_thread(limit, cancel, move || {
            match set.chainer.base(&tbox, &clock) {
                Ok(layer) => Ok(Some(Arc::new(layer))),
                Err(Halt::Contradiction) => Ok(None),
                Err(Halt::Failed(error)) => Err(error),
            }
        })?;
        Ok(self.base.get_or_init(|| base).clone())
    }
}

impl Backend for Rules {
    fn start(&self, cancel: &Cancel) -> Result<Greeting, EngineError> {
        self.base(cancel)?;
        Ok(Greeting::with_sparql(self.set.version.clone()))
    }

    fn configuration(&self) -> Vec<Configuration> {
        self.set.configuration.clone()
    }

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, EngineError> {
        let abox = linked::parse_apart(request.abox)?;
        let query = request.sparql.map(Select::parse).transpose()?;
        let Some(base) = self.base(cancel)? else {
            return Ok(Reply::Inconsistent);
        };
        let limit = TimeLimit::Request(request.timeout);
        let (set, clock) = (Arc::clone(&self.set), Clock::start(limit, cancel));
        wait::on_thread(limit, cancel, move || {
            let mut facts = Facts::on(&base);
            match set.chainer.add(&abox, &mut facts, &clock) {
                Ok(()) => set.chainer.check_requirements(&facts, &clock)?,
                Err(Halt::Contradiction) => return Ok(Reply::Inconsistent),
                Err(Halt::Failed(error)) => return Err(error),
            }
            match query {
                Some(query) => answers::rows(&query, &facts, &clock).map(wire::sorted_rows),
                None => Ok(Reply::Consistent),
            }
        })
    }
}
