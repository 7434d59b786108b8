//! The engines whose adapters ship in the binary.

use crate::results::{Configuration, Usage};

/// What an engine sets out to implement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Claims {
    Rdfs,
    /// RDFS, and a part of OWL that is no profile.
    RdfsAndSomeOwl,
    Rl,
    Dl,
}

/// Somebody else's code, which one adapter serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Library {
    Jena,
    Rdf4j,
    Owlrl,
    Hermit,
    Pellet,
    OwlApi,
    Eye,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bundled {
    pub name: &'static str,
    pub library: Library,
    /// `None` where they fit no level that a step of a proof can have.
    pub claims: Option<Claims>,
    pub description: &'static str,
    pub usage: Usage,
    /// The engine that this is another way to run. It shares that one's files and set-up.
    pub variant_of: Option<&'static str>,
    /// A usual way to run the same engine that is known to give other answers.
    differs: Option<&'static str>,
}

impl Bundled {
    const fn new(
        name: &'static str,
        (library, usage): (Library, Usage),
        claims: Option<Claims>,
        description: &'static str,
    ) -> Self {
        Self {
            name,
            library,
            claims,
            description,
            usage,
            variant_of: None,
            differs: None,
        }
    }

    const fn variant(self, name: &'static str, usage: Usage, description: &'static str) -> Self {
        Self {
            name,
            description,
            usage,
            variant_of: Some(self.name),
            ..self
        }
    }

    const fn unlike(self, other: &'static str) -> Self {
        Self {
            differs: Some(other),
            ..self
        }
    }

    /// Jena's specifications agree with one graph, and so differ from `bindSchema` as that does.
    const fn in_ont_model(self, name: &'static str) -> Self {
        self.variant(name, Usage::JenaOntModel, "The same in an OntModel")
    }

    const fn with_bound_schema(self, name: &'static str) -> Self {
        let description = "The same with the ontology given to bindSchema, as in Jena's manual";
        let variant = self.variant(name, Usage::JenaBindSchema, description);
        match self.differs {
            Some(_) => variant.unlike(self.name),
            None => variant,
        }
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        BUNDLED.iter().find(|bundled| bundled.name == name)
    }

    pub fn configuration(&self) -> Vec<Configuration> {
        let other = self.differs.and_then(Self::named);
        let warning = other.map(|it| Configuration::Differs(it.usage, it.name.into()));
        [Configuration::Bundled(self.usage)]
            .into_iter()
            .chain(warning)
            .collect()
    }
}

const JENA: (Library, Usage) = (Library::Jena, Usage::JenaOneGraph);
const OWL_API: (Library, Usage) = (Library::OwlApi, Usage::OwlApi);
const SOME_OWL: Option<Claims> = Some(Claims::RdfsAndSomeOwl);
const RDFS: Option<Claims> = Some(Claims::Rdfs);
const DL: Option<Claims> = Some(Claims::Dl);

const JENA_RDFS: Bundled = Bundled::new("jena-rdfs", JENA, RDFS, "Apache Jena's RDFS reasoner");
const JENA_MICRO: Bundled = Bundled::new(
    "jena-micro",
    JENA,
    SOME_OWL,
    "Apache Jena's OWL Micro reasoner",
)
.unlike("jena-micro-bind-schema");
const JENA_MINI: Bundled = Bundled::new(
    "jena-mini",
    JENA,
    SOME_OWL,
    "Apache Jena's OWL Mini reasoner",
)
.unlike("jena-mini-bind-schema");
const JENA_FULL: Bundled = Bundled::new(
    "jena-full",
    JENA,
    SOME_OWL,
    "Apache Jena's full OWL rule reasoner",
)
.unlike("jena-full-bind-schema");
const OWLRL: Bundled = Bundled::new(
    "owlrl",
    (Library::Owlrl, Usage::OwlrlRl),
    Some(Claims::Rl),
    "The OWL 2 RL rules for Python's RDFLib",
);
const PELLET: Bundled = Bundled::new(
    "pellet",
    (Library::Pellet, Usage::PelletDefaults),
    DL,
    "Pellet, an OWL 2 DL reasoner, through its SPARQL engine",
);

/// Each variant follows its engine.
pub(crate) static BUNDLED: [Bundled; 24] = [
    JENA_RDFS,
    JENA_RDFS.with_bound_schema("jena-rdfs-bind-schema"),
    JENA_RDFS.in_ont_model("jena-rdfs-ont-model"),
    JENA_MICRO,
    JENA_MICRO.with_bound_schema("jena-micro-bind-schema"),
    JENA_MICRO.in_ont_model("jena-micro-ont-model"),
    JENA_MINI,
    JENA_MINI.with_bound_schema("jena-mini-bind-schema"),
    JENA_MINI.in_ont_model("jena-mini-ont-model"),
    JENA_FULL,
    JENA_FULL.with_bound_schema("jena-full-bind-schema"),
    JENA_FULL.in_ont_model("jena-full-ont-model"),
    Bundled::new(
        "rdf4j",
        (Library::Rdf4j, Usage::Rdf4jSchemaCaching),
        RDFS,
        "Eclipse RDF4J's RDFS inferencer",
    ),
    OWLRL.unlike("owlrl-rdfs"),
    Bundled {
        claims: RDFS,
        ..OWLRL.variant(
            "owlrl-rdfs",
            Usage::OwlrlRdfs,
            "The same with its RDFS closure instead",
        )
    },
    OWLRL.variant(
        "owlrl-combined",
        Usage::OwlrlCombined,
        "The same with its RDFS closure as well",
    ),
    Bundled::new(
        "hermit",
        (Library::Hermit, Usage::ByNegation),
        DL,
        "HermiT, an OWL 2 DL reasoner, asked by negation",
    )
    .unlike("hermit-owlapi"),
    PELLET.unlike("pellet-existential"),
    PELLET
        .variant(
            "pellet-existential",
            Usage::PelletExistential,
            "The same with TREAT_ALL_VARS_DISTINGUISHED off",
        )
        .unlike("pellet"),
    Bundled::new(
        "elk",
        OWL_API,
        None,
        "ELK, an OWL 2 EL reasoner, through the OWL API",
    ),
    Bundled::new(
        "hermit-owlapi",
        OWL_API,
        DL,
        "HermiT 1.4, an OWL 2 DL reasoner, through the OWL API",
    ),
    Bundled::new(
        "openllet",
        OWL_API,
        DL,
        "Openllet, the successor of Pellet, through the OWL API",
    ),
    Bundled::new(
        "jfact",
        OWL_API,
        DL,
        "JFact, an OWL 2 DL reasoner, through the OWL API",
    ),
    Bundled::new(
        "eye",
        (Library::Eye, Usage::EyeNoRules),
        None,
        "EYE, an N3 reasoner. It has no rules until eye:FILE gives it yours",
    ),
];
