import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLIndividual;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyManager;
import org.semanticweb.owlapi.reasoner.OWLReasoner;
import org.semanticweb.owlapi.reasoner.OWLReasonerFactory;

/** A reasoner of the OWL API 4 or 5, with its default options. Argument: the reasoner's name. */
final class OwlApi extends Adapter {
    /** The product, its factory, and the group and artifact that Maven knows it by. */
    private static final Map<String, List<String>> REASONERS = Map.of(
            "elk", List.of("ELK", "org.semanticweb.elk.owlapi.ElkReasonerFactory",
                    "io.github.liveontologies", "elk-owlapi"),
            "hermit-owlapi", List.of("HermiT", "org.semanticweb.HermiT.ReasonerFactory",
                    "net.sourceforge.owlapi", "org.semanticweb.hermit"),
            "openllet", List.of("Openllet", "openllet.owlapi.OpenlletReasonerFactory",
                    "com.github.galigator.openllet", "openllet-owlapi"),
            "jfact", List.of("JFact", "uk.ac.manchester.cs.jfact.JFactFactory",
                    "net.sourceforge.owlapi", "jfact"));

    private static final Syntax.Term THING = Syntax.Term.iri(Syntax.OWL + "Thing");

    private final List<String> product;
    private final OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
    private final Set<Syntax.Term> tboxLiterals = new LinkedHashSet<>();
    private OWLReasonerFactory factory;
    private OWLOntology ontology;
    private OwlReader reader;

    private OwlApi(String name) {
        product = REASONERS.get(name);
    }

    public static void main(String[] arguments) throws IOException {
        new OwlApi(arguments[0]).serve();
    }

    @Override
    String name() {
        return product.get(0);
    }

    @Override
    String version() {
        return mavenVersion(product.get(2), product.get(3), factory.getClass())
                + " (OWL API " + mavenVersion("net.sourceforge.owlapi", "owlapi-api", OWLOntology.class) + ")";
    }

    @Override
    List<String> supports() {
        return List.of("patterns");
    }

    @Override
    void load(String text) throws Exception {
        try {
            factory = Class.forName(product.get(1)).asSubclass(OWLReasonerFactory.class).getConstructor().newInstance();
        } catch (ClassNotFoundException absent) {
            throw new Refusal("these jars do not hold " + name());
        }
        List<Syntax.Triple> triples = Syntax.triples(text);
        ontology = manager.createOntology();
        reader = new OwlReader(ontology, triples);
        tboxLiterals.addAll(reader.values(triples));
    }

    @Override
    boolean isConsistent(String abox) {
        return with(Syntax.triples(abox), OWLReasoner::isConsistent);
    }

    @Override
    List<List<String>> query(String abox, String sparql) {
        List<Syntax.Triple> triples = Syntax.triples(abox);
        Syntax.Query query = Syntax.query(sparql);
        Set<Syntax.Term> literals = new LinkedHashSet<>(tboxLiterals);
        triples.stream().map(triple -> triple.object).filter(Syntax.Term::isLiteral).forEach(literals::add);
        // JFact fails when it is asked about an individual that no assertion has.
        query.branches.stream().flatMap(List::stream).map(atom -> atom.subject).filter(Syntax.Term::isIri)
                .forEach(name -> triples.add(new Syntax.Triple(name, Syntax.TYPE, THING)));
        return with(triples, reasoner -> {
            if (!reasoner.isConsistent()) {
                return null;
            }
            Retrieval retrieval = new Retrieval(reasoner, reader, reader.dataProperties(triples), literals);
            Set<List<String>> rows = new LinkedHashSet<>();
            query.branches.forEach(branch -> rows.addAll(new Conjunction(retrieval, query.returned).rows(branch)));
            return new ArrayList<>(rows);
        });
    }

    /** A new reasoner each time, so that nothing of one ABox reaches the next. */
    private <T> T with(List<Syntax.Triple> abox, Function<OWLReasoner, T> question) {
        // This refuses a property that has both individuals and literals for values.
        reader.dataProperties(abox);
        Set<OWLAxiom> added = new HashSet<>();
        abox.forEach(triple -> added.add(assertion(triple)));
        added.removeIf(ontology::containsAxiom);
        added.forEach(axiom -> manager.addAxiom(ontology, axiom));
        try {
            OWLReasoner reasoner = factory.createReasoner(ontology);
            try {
                return question.apply(reasoner);
            } finally {
                reasoner.dispose();
            }
        } finally {
            added.forEach(axiom -> manager.removeAxiom(ontology, axiom));
        }
    }

    /** Equality in the axioms that a file of data would give, which are not those that suit a proof. */
    private OWLAxiom assertion(Syntax.Triple triple) {
        if (!OwlReader.isEquality(triple) || triple.object.isLiteral() || triple.subject.equals(triple.object)) {
            return reader.assertion(triple);
        }
        Set<OWLIndividual> both = Set.of(reader.individual(triple.subject), reader.individual(triple.object));
        return triple.property.equals(OwlReader.SAME_AS)
                ? reader.factory.getOWLSameIndividualAxiom(both)
                : reader.factory.getOWLDifferentIndividualsAxiom(both);
    }
}
