//! How an engine was run, as sentences.

use std::fmt;

use crate::results::{Configuration, Placement, Usage};
use crate::strings::count;

impl Configuration {
    /// All but the warnings, as one paragraph.
    pub fn paragraph(all: &[Self]) -> Option<String> {
        let plain = all.iter().filter(|it| !it.is_warning());
        Some(Vec::from_iter(plain.map(Self::to_string)).join(" ")).filter(|it| !it.is_empty())
    }

    /// For a list that speaks of several reasoners.
    pub fn lines(all: &[Self], reasoner: &str) -> Vec<String> {
        let how = Self::paragraph(all).map(|it| format!("How {reasoner} was run: {it}"));
        let warnings = all.iter().filter(|it| it.is_warning());
        let warnings = warnings.map(|it| format!("Warning for {reasoner}: {it}"));
        how.into_iter().chain(warnings).collect()
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bundled(usage) => f.write_str(how(*usage)),
            Self::Differs(usage, name) => {
                write!(f, "{} If you run it so, test {name}.", difference(*usage))
            }
            Self::JavaOptions(options) => {
                write!(f, "Java was given {}.", options.join(" "))
            }
            Self::OwnRules(rules) => write!(
                f,
                "Lacuna applied the file's {} to the triples until nothing more followed.",
                count(*rules, "rule")
            ),
            Self::Monotone => f.write_str(
                "It is monotone by construction: its rules lose no conclusion when facts are added.",
            ),
            Self::WithoutGraphDb => f.write_str(
                "Consistency checks are on, and owl:sameAs has only the meaning that the rules give it.",
            ),
            Self::CutsIgnored(lines) => write!(
                f,
                "[Cut] was ignored on line{} {}. With it, what GraphDB concludes can depend on the order of loading.",
                if lines.len() == 1 { "" } else { "s" },
                Vec::from_iter(lines.iter().map(usize::to_string)).join(", ")
            ),
            Self::Store(placement) => f.write_str(match placement {
                Placement::OwnGraphs => "The ontology and each test went into new named graphs.",
                Placement::InferenceGraph => {
                    "The ontology and each test went into the graph <urn:lacuna:inference>."
                }
                Placement::DefaultGraph => {
                    "The ontology and each test went into the default graph, with IRIs in place of blank nodes."
                }
                Placement::RuleSet { same_as: false } => {
                    "Each query named a rule set made from the ontology, and left input:same-as off."
                }
                Placement::RuleSet { same_as: true } => {
                    "Each query named a rule set made from the ontology, and switched input:same-as on."
                }
            }),
            Self::InfersNothing(has_tried_default) => write!(
                f,
                "The store infers nothing, not even from rdfs:subClassOf, so this is a verdict on a store \
                 without reasoning. If it should reason, check its configuration.{}",
                match has_tried_default {
                    true => "",
                    false => " Only named graphs were tried.",
                }
            ),
        }
    }
}

fn how(usage: Usage) -> &'static str {
    match usage {
        Usage::JenaOneGraph => "The ontology and the data were in one graph, under createInfModel.",
        Usage::JenaBindSchema => {
            "The ontology was given to bindSchema, and the data to createInfModel."
        }
        Usage::JenaOntModel => {
            "The ontology and the data were in one OntModel, with this reasoner's OWL_MEM specification."
        }
        Usage::JenaOwnRules => {
            "GenericRuleReasoner had your rules, in its default mode, on one graph with the ontology and the data."
        }
        Usage::Rdf4jSchemaCaching => {
            "SchemaCachingRDFSInferencer had the ontology as its schema, on a memory store."
        }
        Usage::Reasonable => "The ontology and the data were loaded together. It has no options.",
        Usage::RlRules => {
            "Lacuna applied the W3C's OWL 2 RL/RDF rules to the triples until nothing more followed."
        }
        Usage::OwlrlRl => "The closure was OWLRL_Semantics, with the default options.",
        Usage::OwlrlRdfs => "The closure was RDFS_Semantics, with the default options.",
        Usage::OwlrlCombined => "The closure was RDFS_OWLRL_Semantics, with the default options.",
        Usage::ByNegation => {
            "It was asked only about consistency: an answer is one whose denial is inconsistent."
        }
        Usage::OwlApi => {
            "It had its default options, and was asked through the OWL API for instances and property values, which Lacuna joined."
        }
        Usage::PelletDefaults => {
            "Its SPARQL-DL engine had the default options, under which blank nodes in a query match only names."
        }
        Usage::PelletExistential => {
            "Its SPARQL-DL engine had TREAT_ALL_VARS_DISTINGUISHED off, so blank nodes in a query match unnamed individuals."
        }
        Usage::EyeOwnRules => {
            "EYE had your rules, and the ontology and the data as N-Triples, in which a list is rdf:first and rdf:rest triples."
        }
        Usage::EyeNoRules => "EYE was given no rules. Name yours with eye:FILE.",
        Usage::VirtuosoSameAs => "Each query switched input:same-as on.",
    }
}

/// What changes when the engine is run in this way.
fn difference(usage: Usage) -> &'static str {
    match usage {
        Usage::JenaBindSchema => {
            "With bindSchema, as in Jena's manual, Jena is known to lose answers."
        }
        Usage::JenaOneGraph => {
            "With the ontology and the data in one graph, Jena is known to find more."
        }
        Usage::OwlrlRdfs => "With RDFS_Semantics, owlrl ignores the OWL axioms.",
        Usage::OwlApi => "Asked through getInstances, HermiT is known to miss answers.",
        Usage::PelletDefaults => {
            "With its default options, Pellet misses answers that need unnamed individuals."
        }
        Usage::PelletExistential => {
            "With TREAT_ALL_VARS_DISTINGUISHED off, Pellet also finds answers that need unnamed individuals."
        }
        Usage::VirtuosoSameAs => "With input:same-as on, Virtuoso also follows owl:sameAs.",
        _ => "Another usual configuration is known to give other answers.",
    }
}
