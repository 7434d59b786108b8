//! OBO's ids as IRIs (OBO 1.4, section 5.9).

use horned_owl::model::{ArcStr, Build, IRI};
use rustc_hash::FxHashMap;

use super::lines::{Frame, unescape};
use crate::load::syntax::iris;
use crate::owl::vocab::STANDARD_PREFIXES;

pub(super) const OBO: &str = "http://purl.obolibrary.org/obo/";
pub(super) const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";

pub(super) struct Ids<'a> {
    pub build: Build<ArcStr>,
    pub spaces: FxHashMap<&'a str, &'a str>,
    /// Of an id with no prefix.
    own_space: String,
    /// A relation such as `part_of` stands for the one that its `xref` names.
    shorthands: FxHashMap<&'a str, &'a str>,
}

pub(super) fn is_url(id: &str) -> bool {
    ["http:", "https:", "ftp:", "urn:", "file:"]
        .iter()
        .any(|it| id.starts_with(it))
}

impl<'a> Ids<'a> {
    pub fn new(frames: &[Frame<'a>]) -> Self {
        let first_word = |value: &'a str| value.split_whitespace().next();
        let declared = frames[0].values("idspace").filter_map(|value| {
            let (prefix, rest) = value.split_once(char::is_whitespace)?;
            Some((prefix, first_word(rest)?))
        });
        let shorthand = |frame: &Frame<'a>| {
            let id = frame.values("id").next().filter(|id| !id.contains(':'))?;
            let xrefs = || frame.values("xref").filter_map(first_word);
            let is_core = |xref: &&str| xref.starts_with("RO:") || xref.starts_with("BFO:");
            Some((
                id,
                xrefs().filter(is_core).last().or_else(|| xrefs().next())?,
            ))
        };
        let relations = frames.iter().filter(|frame| frame.kind == "Typedef");
        let standard = STANDARD_PREFIXES
            .into_iter()
            .chain([("oboInOwl", OBO_IN_OWL)]);
        Self {
            build: Build::new(),
            spaces: standard.chain(declared).collect(),
            own_space: match frames[0].values("ontology").next().unwrap_or("TEMP") {
                url if is_url(url) => format!("{}#", url.trim_end_matches('#')),
                name => format!("{OBO}{name}#"),
            },
            shorthands: relations.filter_map(shorthand).collect(),
        }
    }

    pub fn iri(&self, id: &str) -> IRI<ArcStr> {
        let id = unescape(self.shorthands.get(id).unwrap_or(&id));
        self.url(match id.split_once(':') {
            Some((prefix, local)) if self.spaces.contains_key(prefix) => {
                format!("{}{local}", self.spaces[prefix])
            }
            _ if is_url(&id) => id,
            Some((prefix, local)) if local.contains('_') => format!("{OBO}{prefix}#_{local}"),
            Some((prefix, local)) => format!("{OBO}{prefix}_{local}"),
            None => format!("{}{id}", self.own_space),
        })
    }

    pub fn url(&self, url: String) -> IRI<ArcStr> {
        self.build.iri(iris::mended(&url).unwrap_or(url))
    }
}
