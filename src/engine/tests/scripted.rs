//! A store on loopback that holds real quads, and has the habits of servers that cannot be installed here.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Dataset, GraphName, NamedNode, Quad, TermRef};
use percent_encoding::percent_decode;
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use spareval::{DeleteInsertQuad, QueryEvaluator, QueryResults};
use spargebra::algebra::GraphTarget;
use spargebra::{GraphUpdateOperation as Operation, SparqlParser};

/// More than any test makes, so that a server ends by itself.
const MAX_REQUESTS: usize = 5000;

pub struct HttpRequest {
    /// With its parameters.
    pub target: String,
    pub content_type: String,
    pub body: Vec<u8>,
}

/// A status, or 0 to hang up, and a body. It has no `Server` header, as the releases of Fuseki have none.
pub type HttpResponse = (u16, String);

/// Returns the server's URL.
pub fn serve(mut script: impl FnMut(HttpRequest) -> HttpResponse + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        for mut stream in listener.incoming().take(MAX_REQUESTS).flatten() {
            if let Some(request) = read(&stream) {
                let (status @ 1.., body) = script(request) else {
                    continue;
                };
                let head = format!("HTTP/1.1 {status} X\r\nLocation: /moved\r\nConnection: close");
                let reply = format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
                let _ = stream.write_all(reply.as_bytes());
            }
        }
    });
    url
}

fn read(stream: &TcpStream) -> Option<HttpRequest> {
    let mut stream = BufReader::new(stream);
    let lines = (&mut stream).lines().map_while(Result::ok);
    let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
    let header = |name| {
        head.iter()
            .find_map(|it| Some(it.to_lowercase().strip_prefix(name)?.to_owned()))
    };
    let mut body = vec![0; header("content-length: ")?.parse().ok()?];
    stream.read_exact(&mut body).ok()?;
    Some(HttpRequest {
        target: head[0].split(' ').nth(1)?.into(),
        content_type: header("content-type: ")?,
        body,
    })
}

/// Where a store applies `rdfs:subClassOf`.
#[derive(Clone, Default, PartialEq)]
pub enum Reasons {
    #[default]
    Nowhere,
    In(GraphName),
    /// In the union of its graphs, which is then its default graph.
    Everywhere,
}

#[derive(Clone, Default)]
pub struct Habits {
    pub reasons: Reasons,
    /// Updates are taken at a path that ends so.
    pub update_path: &'static str,
    pub takes_only_forms: bool,
    /// It reads Latin-1 whatever it is told. Else it does so, as Tomcat does, where it is told nothing.
    pub ignores_charset: bool,
    /// It leaves out each triple that has this text.
    pub loses: Option<&'static str>,
    pub never_forgets: bool,
    /// It closes the connection on every third request, as if it had been idle too long.
    pub hangs_up: bool,
    pub listener: Option<Listener>,
}

/// It is called with the text of each request.
type Listener = Arc<dyn Fn(&str) + Send + Sync>;

#[derive(Default)]
pub struct State {
    pub quads: Dataset,
    /// Each request's path, media type and text.
    pub log: Vec<[String; 3]>,
}

pub struct ScriptedStore {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl ScriptedStore {
    pub fn start(habits: Habits) -> Self {
        let state = Arc::<Mutex<State>>::default();
        let shared = Arc::clone(&state);
        let url = serve(move |request| habits.reply(&request, &mut shared.lock().unwrap()));
        Self { url, state }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub fn run(&self, update: &str) {
        apply(&super::sparql(update), &mut self.state().quads);
    }
}

impl Habits {
    fn reply(&self, request: &HttpRequest, state: &mut State) -> HttpResponse {
        let (path, parameters) = request
            .target
            .split_once('?')
            .unwrap_or((&request.target, ""));
        let media_type = request.content_type.split(';').next().unwrap_or_default();
        let (is_update, bytes) = match media_type {
            // Fuseki's limit up to 5.3, and half of Tomcat's. A proxy in front has it for any post.
            _ if request.body.len() > 1 << 20 => return (413, "too large".into()),
            "application/x-www-form-urlencoded" => {
                let value = request.body.splitn(2, |&it| it == b'=').nth(1).unwrap();
                (
                    request.body.starts_with(b"update="),
                    percent_decode(value).collect(),
                )
            }
            _ if self.takes_only_forms => return (415, String::new()),
            other => (other == "application/sparql-update", request.body.clone()),
        };
        let text = match request.content_type.contains("charset=utf-8") && !self.ignores_charset {
            true => String::from_utf8(bytes).unwrap(),
            false => bytes.into_iter().map(char::from).collect(),
        };
        state
            .log
            .push([path.into(), media_type.into(), text.clone()]);
        self.listener.iter().for_each(|listener| listener(&text));
        if self.hangs_up && state.log.len().is_multiple_of(3) {
            return (0, String::new());
        }
        if !is_update {
            return self.answer(&text, parameters, &state.quads);
        }
        if !path.ends_with(self.update_path) {
            return (405, String::new());
        }
        if text.contains("urn:clash") {
            return (500, "Consistency check cax_dw failed".into());
        }
        let kept = text
            .lines()
            .filter(|line| self.loses.is_none_or(|it| !line.contains(it)));
        let text = Vec::from_iter(kept).join("\n");
        match (self.never_forgets && text.starts_with("DROP")) || apply(&text, &mut state.quads) {
            true => (204, String::new()),
            false => (400, "bad update".into()),
        }
    }

    fn answer(&self, text: &str, parameters: &str, quads: &Dataset) -> HttpResponse {
        let Ok(query) = SparqlParser::new().parse_query(text) else {
            return (400, "bad query".into());
        };
        let seen = self.with_inferences(quads, !parameters.contains("infer=false"));
        let evaluator = QueryEvaluator::new();
        let mut query = evaluator.prepare(&query);
        let graphs = parameters
            .split('&')
            .filter_map(|it| it.strip_prefix("default-graph-uri="));
        let graphs =
            graphs.map(|it| NamedNode::new(percent_decode(it.as_bytes()).decode_utf8_lossy()));
        let graphs = Vec::from_iter(graphs.map(|it| GraphName::from(it.unwrap())));
        if !graphs.is_empty() {
            query.dataset_mut().set_default_graph(graphs);
        }
        let json = QueryResultsSerializer::from_format(QueryResultsFormat::Json);
        let body = match query.execute(&seen).unwrap() {
            QueryResults::Boolean(holds) => json.serialize_boolean_to_writer(Vec::new(), holds),
            QueryResults::Solutions(rows) => {
                let variables = rows.variables().to_vec();
                let mut writer = json
                    .serialize_solutions_to_writer(Vec::new(), variables)
                    .unwrap();
                rows.for_each(|row| writer.serialize(&row.unwrap()).unwrap());
                writer.finish()
            }
            QueryResults::Graph(_) => unreachable!("Lacuna sends no CONSTRUCT"),
        };
        (200, String::from_utf8(body.unwrap()).unwrap())
    }

    fn with_inferences(&self, quads: &Dataset, infers: bool) -> Dataset {
        let mut seen = quads.clone();
        let graph = match &self.reasons {
            Reasons::Nowhere => return seen,
            Reasons::In(graph) => graph.clone(),
            Reasons::Everywhere => {
                for quad in quads {
                    seen.insert(oxrdf::TripleRef::from(quad).in_graph(&GraphName::DefaultGraph));
                }
                GraphName::DefaultGraph
            }
        };
        if infers {
            let known = seen.graph(&graph);
            let mut inferred = vec![Quad::new(
                rdfs::SUB_CLASS_OF,
                rdf::TYPE,
                rdf::PROPERTY,
                graph.clone(),
            )];
            for member in known.triples_for_predicate(rdf::TYPE) {
                if let TermRef::NamedNode(class) = member.object {
                    let above = known.objects_for_subject_predicate(class, rdfs::SUB_CLASS_OF);
                    inferred.extend(
                        above.map(|it| Quad::new(member.subject, rdf::TYPE, it, graph.clone())),
                    );
                }
            }
            seen.extend(inferred);
        }
        seen
    }
}

/// Runs a SPARQL update. Returns whether it was one.
pub fn apply(update: &str, quads: &mut Dataset) -> bool {
    let Ok(update) = SparqlParser::new().parse_update(update) else {
        return false;
    };
    for operation in update.operations {
        match operation {
            Operation::InsertData { data } => quads.extend(data.into_iter().map(|it| {
                let graph = match it.graph_name {
                    spargebra::term::GraphName::NamedNode(name) => name.into(),
                    spargebra::term::GraphName::DefaultGraph => GraphName::DefaultGraph,
                };
                Quad::new(it.subject, it.predicate, it.object, graph)
            })),
            Operation::DeleteInsert {
                delete,
                insert,
                using,
                pattern,
            } => {
                let evaluator = QueryEvaluator::new();
                let prepared =
                    evaluator.prepare_delete_insert(delete, insert, None, using, &pattern);
                for change in Vec::from_iter(prepared.execute(&*quads).unwrap()) {
                    match change.unwrap() {
                        DeleteInsertQuad::Delete(quad) => quads.remove(&quad),
                        DeleteInsertQuad::Insert(quad) => quads.insert(&quad),
                    };
                }
            }
            Operation::Drop {
                graph: GraphTarget::NamedNode(name),
                ..
            }
            | Operation::Clear {
                graph: GraphTarget::NamedNode(name),
                ..
            } => {
                *quads = quads
                    .iter()
                    .filter(|it| it.graph_name != name.as_ref().into())
                    .collect();
            }
            other => panic!("Lacuna must never send {other}"),
        }
    }
    true
}
