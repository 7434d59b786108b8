//! Why something follows, or does not.

use super::block::Block;
use super::names::{Tell, Words, joined};
use super::prose::{Piece, Prose, prose};
use crate::check::Analysis;
use crate::explain::Status;
use crate::explain::why::{
    Answer, Asked, Definition, Offer, Refusal, Returned, Surprise, Why, World,
};
use crate::owl::Axiom;
use crate::verdict::Verdict;

impl Words {
    fn any_axiom(&self, axiom: &Axiom) -> String {
        self.names().axiom(axiom, self.notation())
    }

    fn quoted(&self, axiom: &Axiom) -> Piece {
        Piece::Code(self.any_axiom(axiom))
    }

    pub fn asked(&self, asked: &Asked) -> String {
        match asked {
            Asked::Facts(facts) => self.facts(facts),
            Asked::Axiom(axiom) => self.any_axiom(axiom),
        }
    }

    pub fn offer(&self, offer: &Offer) -> String {
        match offer {
            Offer::Facts(rule) => self.body(rule),
            Offer::Axioms(axioms) => joined(axioms, "; ", |it| self.any_axiom(it)),
        }
    }

    pub fn why_headline(&self, why: &Why) -> (Verdict, String) {
        let asked = self.asked(&why.asked);
        match (&why.answer, why.follows()) {
            (
                Answer::Follows {
                    is_inconsistent: true,
                    ..
                },
                _,
            ) => (
                Verdict::Undecided,
                format!(
                    "{asked} follows only because everything does: the data and the ontology contradict each other"
                ),
            ),
            (Answer::Follows { .. }, _) => (Verdict::Complete, format!("{asked} follows")),
            (Answer::DoesNotFollow(_), Some(_)) => {
                (Verdict::Incomplete, format!("{asked} does not follow"))
            }
            (Answer::DoesNotFollow(_), None) => (
                Verdict::Undecided,
                format!("{asked} does not follow from what Lacuna could read"),
            ),
            (Answer::Unknown, _) => (
                Verdict::Undecided,
                format!("Lacuna could not tell whether {asked} follows"),
            ),
        }
    }

    /// The facts of the world, by how they come to be there.
    pub fn world_lines(&self, world: &World) -> Vec<String> {
        let kinds = [
            (
                Status::Asserted,
                if world.is_supposed {
                    "Given"
                } else {
                    "In the data"
                },
            ),
            (Status::Inferred, "Follows"),
            (Status::Unknown, "Also in this world"),
        ];
        let line = |(status, label): (Status, &str)| {
            let facts = Vec::from_iter(
                world
                    .facts
                    .iter()
                    .filter(|it| it.status == status)
                    .map(|it| it.triple.clone()),
            );
            (!facts.is_empty()).then(|| format!("{label}: {}", self.facts(&facts)))
        };
        kinds.into_iter().filter_map(line).collect()
    }

    pub fn why<'a>(&self, why: &'a Why, analysis: &Analysis) -> Vec<Block<'a>> {
        let (verdict, headline) = self.why_headline(why);
        let mut blocks = vec![Block::Headline(verdict, headline)];
        match &why.answer {
            Answer::Follows { proofs, axioms, .. } if proofs.is_empty() && axioms.is_empty() => {
                blocks.push(Block::text("It holds of any data, whatever the axioms."))
            }
            Answer::Follows { proofs, axioms, .. } if proofs.is_empty() => {
                blocks.extend([
                    Block::text(
                        "The steps are too many to write out. It follows from these axioms:",
                    ),
                    Block::Axioms(axioms),
                ]);
            }
            Answer::Follows { proofs, .. } => blocks.extend(proofs.iter().map(Block::Proof)),
            Answer::DoesNotFollow(refusal) => self.add_refusal(&mut blocks, refusal),
            Answer::Unknown => blocks.push(Block::text(
                "It found neither a proof nor a world without it, within its limits.",
            )),
        }
        let is_told = |it: &&Returned| {
            why.follows() != Some(false) || it.returns.as_ref().is_some_and(|it| *it != Ok(false))
        };
        let replies = Vec::from_iter(why.replies.iter().filter(is_told));
        blocks.extend((!replies.is_empty()).then(|| Block::heading("The reasoners")));
        blocks.extend(replies.into_iter().map(|it| {
            let (verdict, text) = self.returned(it, why.follows(), analysis);
            Block::Marked(verdict, text)
        }));
        blocks
    }

    fn returned(
        &self,
        reply: &Returned,
        follows: Option<bool>,
        analysis: &Analysis,
    ) -> (Verdict, String) {
        let name = &reply.reasoner;
        let missed = reply
            .explanation
            .as_ref()
            .and_then(|it| Some((it, it.missed.as_ref()?)));
        match (&reply.returns, follows, missed) {
            (None, ..) => (
                Verdict::Undecided,
                format!("{name} was not asked: no data and query can put this to it."),
            ),
            (Some(Err(failure)), ..) => (
                Verdict::Undecided,
                format!("{name} gave no answer. {}", failure.prose().as_sentence()),
            ),
            (Some(Ok(true)), Some(false), _) => (
                Verdict::Incomplete,
                format!("{name} returns it all the same, which is wrong."),
            ),
            (Some(Ok(true)), Some(true), _) => (Verdict::Complete, format!("{name} has it.")),
            (Some(Ok(true)), None, _) => (Verdict::Undecided, format!("{name} returns it.")),
            (Some(Ok(false)), _, Some((proof, missed))) => {
                let step = self.claim(&proof.steps[missed.step]);
                (
                    Verdict::Incomplete,
                    format!(
                        "{name} misses it at step {}, {step}. {}",
                        missed.step + 1,
                        self.missed(missed, analysis)
                    ),
                )
            }
            (Some(Ok(false)), Some(true), _) => (Verdict::Incomplete, format!("{name} misses it.")),
            (Some(Ok(false)), ..) => (Verdict::Undecided, format!("{name} does not return it.")),
        }
    }

    fn add_refusal<'a>(&self, blocks: &mut Vec<Block<'a>>, refusal: &'a Refusal) {
        let is_sure = refusal.omissions.is_empty() && !refusal.is_data_partial;
        blocks.extend(is_sure.then(|| Block::text("So no reasoner should return it.")));
        blocks.extend(refusal.is_excluded.then(|| {
            Block::text("The opposite follows: stating it would contradict the ontology.")
        }));
        blocks.extend(
            refusal
                .omissions
                .iter()
                .map(|it| Block::Text(self.prose(it))),
        );
        blocks.extend(
            refusal
                .is_data_partial
                .then(|| Block::text("Parts of the data were left out, and could matter.")),
        );
        for surprise in &refusal.surprises {
            blocks.extend([
                Block::heading(surprise.name()),
                Block::Text(surprise.tell(self)),
            ]);
        }
        for Definition { axiom, conditions } in &refusal.definitions {
            blocks.push(Block::heading("What it would take"));
            blocks.extend(
                axiom.map(|it| Block::Text(prose!["The conditions of ", self.quoted_axiom(it)])),
            );
            blocks.extend(conditions.iter().map(|(condition, is_met)| match is_met {
                true => Block::Marked(Verdict::Complete, self.any_axiom(condition)),
                false => Block::Marked(
                    Verdict::Incomplete,
                    format!("{} (does not follow)", self.any_axiom(condition)),
                ),
            }));
        }
        if let Some(world) = &refusal.world {
            let focus = self.terms(&world.focus);
            blocks.push(Block::heading("A world in which it does not hold"));
            blocks.push(Block::text(match (world.is_supposed, world.is_part) {
                (true, _) => format!("The ontology holds in it, with an exception called {focus}. This is the part around that."),
                (_, true) if !focus.is_empty() => format!("The ontology and the data hold in it. This is the part around {focus}."),
                _ => "The ontology and the data hold in it.".to_owned(),
            }));
            blocks.push(if world.facts.is_empty() {
                Block::text("Nothing need be true of it at all.")
            } else {
                Block::World(world)
            });
        }
        if !refusal.offers.is_empty() {
            blocks.push(Block::heading(if refusal.offers.len() == 1 {
                "It would follow with this"
            } else {
                "It would follow with any one of these"
            }));
            blocks.push(Block::Code(
                refusal.offers.iter().map(|it| self.offer(it)).collect(),
            ));
        }
    }
}

impl Surprise {
    pub fn name(&self) -> &'static str {
        match self {
            Self::OpenWorld(_) => "The open world",
            Self::NamesMayBeOne(_) => "Two names may be one thing",
            Self::SubclassForDefinition(_) => "A subclass where a definition was meant?",
            Self::OnlyWithoutSome(_) => "“only” without “some”",
        }
    }

    /// As the JSON output has it.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::OpenWorld(_) => "open-world",
            Self::NamesMayBeOne(_) => "names-may-be-one",
            Self::SubclassForDefinition(_) => "subclass-for-definition",
            Self::OnlyWithoutSome(_) => "only-without-some",
        }
    }
}

impl Tell for Surprise {
    fn tell(&self, words: &Words) -> Prose {
        match self {
            Self::OpenWorld(condition) => prose![
                words.quoted(condition),
                " says that there is nothing else. But in OWL, what is not stated is unknown and not false, so there may always be more. No reasoner concludes it from what happens to be absent: it has to be stated."
            ],
            Self::NamesMayBeOne(pairs) => {
                let pairs = joined(pairs, "; ", |[left, right]| {
                    format!("{} and {}", words.term(left), words.term(right))
                });
                format!("In OWL, different names need not mean different things. It would follow if these were known to differ: {pairs}.").into()
            }
            Self::SubclassForDefinition(axioms) => prose![
                "All is met that is said by ",
                Prose::join(axioms.iter().map(|&it| words.quoted_axiom(it)), ", "),
                ". But SubClassOf only says what members have. It does not make a member of whatever has that. EquivalentTo does."
            ],
            Self::OnlyWithoutSome([only, some]) => prose![
                words.quoted(only),
                " follows, and is also true where there is none at all. So it does not give ",
                words.quoted(some),
                "."
            ],
        }
    }
}
