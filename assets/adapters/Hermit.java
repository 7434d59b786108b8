import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyCreationException;
import org.semanticweb.owlapi.model.OWLOntologyManager;
import org.xml.sax.SAXException;

/**
 * Certain answers from HermiT's consistency test alone, since getInstances and isEntailed miss some.
 * A tuple is an answer if denying every branch of the query for it is inconsistent.
 *
 * <p>A cycle of variables cannot be denied in OWL. It is bounded from above, by cutting the cycle, and
 * from below, by putting names on it. Where the bounds differ the reply is an error.
 */
final class Hermit extends Adapter {
    private static final int MAX_GROUNDINGS = 5000;

    private final OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
    private final Set<Syntax.Term> tboxTerms = new LinkedHashSet<>();
    private OWLOntology ontology;
    private OwlReader reader;

    public static void main(String[] arguments) throws IOException {
        new Hermit().serve();
    }

    @Override
    String name() {
        return "HermiT";
    }

    @Override
    String version() {
        String version = mavenVersion("net.sourceforge.owlapi", "org.semanticweb.hermit", Reasoner.class);
        // Version 1.3 was not built with Maven.
        return Character.isDigit(version.charAt(0))
                ? version : String.valueOf(Reasoner.class.getPackage().getImplementationVersion());
    }

    @Override
    List<String> supports() {
        return List.of("patterns");
    }

    @Override
    void load(String text) throws OWLOntologyCreationException, SAXException {
        List<Syntax.Triple> triples = Syntax.triples(text);
        OWLOntology whole = manager.createOntology();
        reader = new OwlReader(whole, triples);
        Set<OWLAxiom> logical = new HashSet<>();
        whole.getLogicalAxioms().forEach(axiom -> logical.add(axiom.getAxiomWithoutAnnotations()));
        ontology = manager.createOntology(logical);
        whole.getIndividualsInSignature().forEach(named -> tboxTerms.add(Syntax.Term.iri(named.getIRI().toString())));
        tboxTerms.addAll(reader.values(triples));
    }

    @Override
    boolean isConsistent(String abox) {
        return new Question(Syntax.triples(abox), new Syntax.Query()).hasModel(Set.of());
    }

    @Override
    List<List<String>> query(String abox, String sparql) {
        Question question = new Question(Syntax.triples(abox), Syntax.query(sparql));
        if (!question.hasModel(Set.of())) {
            return null;
        }
        return question.answers().stream().map(Hermit::row).collect(Collectors.toList());
    }

    private static List<String> row(List<Syntax.Term> tuple) {
        return tuple.stream().map(term -> term.text).collect(Collectors.toList());
    }

    private static List<Syntax.Triple> substitute(List<Syntax.Triple> atoms, Syntax.Term from, Syntax.Term to) {
        return atoms.stream().map(atom -> atom.replace(from, to)).distinct().collect(Collectors.toList());
    }

    private final class Question {
        private final Syntax.Query query;
        private final Set<OWLAxiom> assertions = new HashSet<>();
        private final Set<String> dataProperties;
        /** The names and literals that an answer can be made of. */
        private final Set<Syntax.Term> terms = new LinkedHashSet<>(tboxTerms);

        Question(List<Syntax.Triple> given, Syntax.Query query) {
            this.query = query;
            List<Syntax.Triple> abox = separateSorts(given);
            dataProperties = reader.dataProperties(abox);
            abox.forEach(triple -> assertions.add(reader.assertion(triple)));
            abox.forEach(this::collectTerms);
            for (List<Syntax.Triple> branch : query.branches) {
                branch.forEach(this::collectTerms);
                for (Syntax.Term variable : query.returned) {
                    if (branch.stream().noneMatch(a -> a.subject.equals(variable) || a.object.equals(variable))) {
                        throw new Refusal("the returned variable " + variable.text + " is unbound");
                    }
                }
                for (Syntax.Triple atom : branch) {
                    if (atom.property.equals(Syntax.TYPE)) {
                        reader.owlClass(atom.object);
                    }
                }
            }
            terms.removeIf(Syntax.Term::isUnnamed);
        }

        /**
         * An annotation property can have individuals and literals for values, and one of OWL 2 DL cannot.
         * So it gets a second name for its individuals, and the query asks for either.
         */
        private List<Syntax.Triple> separateSorts(List<Syntax.Triple> abox) {
            Set<String> mixed = abox.stream().filter(triple -> triple.object.isLiteral())
                    .map(triple -> triple.property).filter(reader::takesAnyValue).collect(Collectors.toSet());
            mixed.retainAll(abox.stream().filter(triple -> !triple.object.isLiteral())
                    .map(triple -> triple.property).collect(Collectors.toSet()));
            for (int index = 0; index < query.branches.size(); index++) {
                List<Syntax.Triple> branch = query.branches.get(index);
                for (int at = 0; at < branch.size(); at++) {
                    if (mixed.contains(branch.get(at).property)) {
                        List<Syntax.Triple> other = new ArrayList<>(branch);
                        other.set(at, toIndividual(branch.get(at)));
                        if (!query.branches.contains(other)) {
                            query.branches.add(other);
                        }
                    }
                }
            }
            return abox.stream()
                    .map(triple -> mixed.contains(triple.property) && !triple.object.isLiteral() ? toIndividual(triple) : triple)
                    .collect(Collectors.toList());
        }

        private Syntax.Triple toIndividual(Syntax.Triple triple) {
            return new Syntax.Triple(triple.subject, "urn:lacuna:individuals:" + triple.property, triple.object);
        }

        private void collectTerms(Syntax.Triple triple) {
            terms.add(triple.subject);
            if (!triple.property.equals(Syntax.TYPE)) {
                terms.add(triple.object);
            }
        }

        /** Tuples grow a variable at a time, and a prefix is dropped once no answer can start with it. */
        List<List<Syntax.Term>> answers() {
            List<List<Syntax.Term>> tuples = query.returned.isEmpty() ? possible(List.of(List.of())) : List.of(List.of());
            for (int length = 0; length < query.returned.size(); length++) {
                List<List<Syntax.Term>> longer = new ArrayList<>();
                for (List<Syntax.Term> prefix : tuples) {
                    for (Syntax.Term term : terms) {
                        List<Syntax.Term> tuple = new ArrayList<>(prefix);
                        tuple.add(term);
                        longer.add(tuple);
                    }
                }
                tuples = possible(longer);
            }
            tuples.forEach(this::confirm);
            return tuples;
        }

        /** Those within the upper bound. One model can rule out a whole list, so lists are halved. */
        private List<List<Syntax.Term>> possible(List<List<Syntax.Term>> tuples) {
            Negation negation = new Negation(reader, dataProperties);
            tuples.forEach(tuple -> branches(tuple).forEach(branch -> negation.deny(cutCycles(branch))));
            if (negation.axioms.isEmpty() || hasModel(negation.axioms)) {
                return List.of();
            }
            if (tuples.size() == 1) {
                return tuples;
            }
            List<List<Syntax.Term>> kept = new ArrayList<>(possible(tuples.subList(0, tuples.size() / 2)));
            kept.addAll(possible(tuples.subList(tuples.size() / 2, tuples.size())));
            return kept;
        }

        /** Throws unless a tuple within the upper bound is also within the lower. */
        private void confirm(List<Syntax.Term> tuple) {
            List<List<Syntax.Triple>> branches = branches(tuple);
            if (branches.stream().allMatch(branch -> Negation.obstacle(branch, dataProperties) == null)) {
                return;
            }
            Set<List<Syntax.Triple>> groundings = new LinkedHashSet<>();
            branches.forEach(branch -> nameCycles(branch, groundings));
            Negation negation = new Negation(reader, dataProperties);
            groundings.forEach(negation::deny);
            if (hasModel(negation.axioms)) {
                throw undecidable();
            }
        }

        private Refusal undecidable() {
            return new Refusal("HermiT cannot decide this query exactly: variables that are not returned form a cycle");
        }

        private List<List<Syntax.Triple>> branches(List<Syntax.Term> prefix) {
            List<List<Syntax.Triple>> branches = new ArrayList<>();
            for (List<Syntax.Triple> branch : query.branches) {
                List<Syntax.Triple> atoms = new ArrayList<>(new LinkedHashSet<>(branch));
                for (int index = 0; index < prefix.size(); index++) {
                    atoms = substitute(atoms, query.returned.get(index), prefix.get(index));
                }
                branches.add(atoms);
            }
            return branches;
        }

        /** A query that rolls up and has every match of this one. */
        private List<Syntax.Triple> cutCycles(List<Syntax.Triple> branch) {
            List<Syntax.Triple> atoms = new ArrayList<>(branch);
            int cuts = 0;
            for (Syntax.Triple atom; (atom = Negation.obstacle(atoms, dataProperties)) != null; ) {
                atoms.remove(atom);
                // No variable of SPARQL has a space in its name.
                Syntax.Term loose = Syntax.Term.unnamed("? " + cuts++);
                if (!OwlReader.isEquality(atom)) {
                    atoms.add(new Syntax.Triple(atom.subject, atom.property, loose));
                }
                if (!OwlReader.isEquality(atom) && !dataProperties.contains(atom.property)) {
                    atoms.add(new Syntax.Triple(Syntax.Term.unnamed("? " + cuts++), atom.property, atom.object));
                }
            }
            return atoms;
        }

        /** Adds queries that roll up and have only matches of this one. */
        private void nameCycles(List<Syntax.Triple> branch, Set<List<Syntax.Triple>> groundings) {
            Syntax.Triple atom = Negation.obstacle(branch, dataProperties);
            if (atom == null) {
                groundings.add(branch);
                if (groundings.size() > MAX_GROUNDINGS) {
                    throw undecidable();
                }
                return;
            }
            Syntax.Term variable = atom.object.isUnnamed() ? atom.object : atom.subject;
            for (Syntax.Term term : terms) {
                if (term.isLiteral() == dataProperties.contains(atom.property)) {
                    nameCycles(substitute(branch, variable, term), groundings);
                }
            }
            if (atom.subject.isUnnamed() && !atom.subject.equals(variable) && !dataProperties.contains(atom.property)) {
                // The name may as well be at the other end.
                terms.stream().filter(Syntax.Term::isIri)
                        .forEach(term -> nameCycles(substitute(branch, atom.subject, term), groundings));
            }
        }

        boolean hasModel(Set<OWLAxiom> denials) {
            Set<OWLAxiom> added = new HashSet<>(assertions);
            added.addAll(denials);
            added.removeIf(ontology::containsAxiom);
            manager.addAxioms(ontology, added);
            try {
                Reasoner reasoner = new Reasoner(new Configuration(), ontology);
                try {
                    return reasoner.isConsistent();
                } finally {
                    reasoner.dispose();
                }
            } finally {
                manager.removeAxioms(ontology, added);
            }
        }
    }
}
