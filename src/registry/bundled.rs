//! The engines whose adapters ship in the binary.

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
}

#[derive(Debug)]
pub(crate) struct Bundled {
    pub name: &'static str,
    pub library: Library,
    pub claims: Claims,
    pub description: &'static str,
}

pub(crate) static BUNDLED: [Bundled; 8] = [
    Bundled {
        name: "jena-rdfs",
        library: Library::Jena,
        claims: Claims::Rdfs,
        description: "Apache Jena's RDFS reasoner",
    },
    Bundled {
        name: "jena-micro",
        library: Library::Jena,
        claims: Claims::RdfsAndSomeOwl,
        description: "Apache Jena's OWL Micro reasoner",
    },
    Bundled {
        name: "jena-mini",
        library: Library::Jena,
        claims: Claims::RdfsAndSomeOwl,
        description: "Apache Jena's OWL Mini reasoner",
    },
    Bundled {
        name: "jena-full",
        library: Library::Jena,
        claims: Claims::RdfsAndSomeOwl,
        description: "Apache Jena's full OWL rule reasoner",
    },
    Bundled {
        name: "rdf4j",
        library: Library::Rdf4j,
        claims: Claims::Rdfs,
        description: "Eclipse RDF4J's RDFS inferencer",
    },
    Bundled {
        name: "owlrl",
        library: Library::Owlrl,
        claims: Claims::Rl,
        description: "The OWL 2 RL rules for Python's RDFLib",
    },
    Bundled {
        name: "hermit",
        library: Library::Hermit,
        claims: Claims::Dl,
        description: "HermiT, an OWL 2 DL reasoner, asked by negation",
    },
    Bundled {
        name: "pellet",
        library: Library::Pellet,
        claims: Claims::Dl,
        description: "Pellet, an OWL 2 DL reasoner, through its SPARQL engine",
    },
];
