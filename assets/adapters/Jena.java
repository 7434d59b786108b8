import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.jena.ontology.OntDocumentManager;
import org.apache.jena.ontology.OntModelSpec;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.QueryExecutionFactory;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.QuerySolution;
import org.apache.jena.query.ResultSet;
import org.apache.jena.rdf.model.InfModel;
import org.apache.jena.rdf.model.Literal;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.rdf.model.RDFNode;
import org.apache.jena.reasoner.Reasoner;
import org.apache.jena.reasoner.ReasonerRegistry;
import org.apache.jena.reasoner.rulesys.GenericRuleReasoner;
import org.apache.jena.reasoner.rulesys.Rule;

/**
 * Jena's rule reasoners. Arguments: the reasoner's name, then the rule file for jena-rules, and for the
 * others "bind-schema", "ont-model" or nothing.
 */
final class Jena extends Adapter {
    private final String[] arguments;
    private Reasoner reasoner;
    private Model tbox;

    private Jena(String[] arguments) {
        this.arguments = arguments;
    }

    public static void main(String[] arguments) throws IOException, URISyntaxException {
        mendDebianXerces();
        new Jena(arguments).serve();
    }

    /** Debian moved Xerces's classes but not their messages. Copies go beside our own classes. */
    private static void mendDebianXerces() throws IOException, URISyntaxException {
        if (Jena.class.getResource("/xerces/impl/xpath/regex/RegularExpression.class") == null) {
            return;
        }
        Path classes = Path.of(Jena.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        for (String name : List.of("xpath/regex/message", "msg/XMLSchemaMessages", "msg/DatatypeMessages")) {
            String resource = "xerces/impl/" + name + ".properties";
            try (InputStream original = Jena.class.getResourceAsStream("/org/apache/jena/ext/" + resource)) {
                Path copy = classes.resolve(resource);
                if (original != null && !Files.exists(copy)) {
                    Path draft = Files.createTempFile(Files.createDirectories(copy.getParent()), null, null);
                    Files.write(draft, original.readAllBytes());
                    Files.move(draft, copy, StandardCopyOption.ATOMIC_MOVE);
                }
            }
        }
    }

    @Override
    String name() {
        return "Apache Jena";
    }

    @Override
    String version() {
        return mavenVersion("org.apache.jena", "jena-core", Reasoner.class);
    }

    @Override
    List<String> supports() {
        return List.of("sparql");
    }

    @Override
    void load(String triples) {
        tbox = read(triples);
        reasoner = is("bind-schema") ? chooseReasoner().bindSchema(tbox) : chooseReasoner();
    }

    private boolean is(String variant) {
        return !arguments[0].equals("jena-rules") && List.of(arguments).contains(variant);
    }

    private OntModelSpec chooseSpecification() {
        OntModelSpec specification = new OntModelSpec(Map.of(
                "jena-rdfs", OntModelSpec.OWL_MEM_RDFS_INF,
                "jena-micro", OntModelSpec.OWL_MEM_MICRO_RULE_INF,
                "jena-mini", OntModelSpec.OWL_MEM_MINI_RULE_INF,
                "jena-full", OntModelSpec.OWL_MEM_RULE_INF).get(arguments[0]));
        // The TBox arrives with its imports in it, so there is nothing to fetch.
        OntDocumentManager documents = new OntDocumentManager((String) null);
        documents.setProcessImports(false);
        specification.setDocumentManager(documents);
        return specification;
    }

    private Reasoner chooseReasoner() {
        switch (arguments[0]) {
            case "jena-rdfs":
                return ReasonerRegistry.getRDFSReasoner();
            case "jena-micro":
                return ReasonerRegistry.getOWLMicroReasoner();
            case "jena-mini":
                return ReasonerRegistry.getOWLMiniReasoner();
            case "jena-full":
                return ReasonerRegistry.getOWLReasoner();
            case "jena-rules":
                return new GenericRuleReasoner(Rule.rulesFromURL(Path.of(arguments[1]).toUri().toString()));
            default:
                throw new Refusal("Jena has no reasoner " + arguments[0]);
        }
    }

    @Override
    boolean isConsistent(String abox) {
        return infer(abox).validate().isValid();
    }

    /** It does not validate, which on Mini and Full costs many times the query. */
    @Override
    List<List<String>> query(String abox, String sparql) {
        Query query = QueryFactory.create(sparql);
        try (QueryExecution execution = QueryExecutionFactory.create(query, infer(abox))) {
            if (query.isAskType()) {
                return askRows(execution.execAsk());
            }
            List<List<String>> rows = new ArrayList<>();
            for (ResultSet results = execution.execSelect(); results.hasNext(); ) {
                QuerySolution solution = results.next();
                List<String> row = new ArrayList<>();
                query.getResultVars().forEach(variable -> row.add(term(solution.get(variable))));
                rows.add(row);
            }
            return rows;
        }
    }

    private InfModel infer(String abox) {
        if (is("bind-schema")) {
            return ModelFactory.createInfModel(reasoner, read(abox));
        }
        Model both = ModelFactory.createDefaultModel().add(tbox).add(read(abox));
        return is("ont-model")
                ? ModelFactory.createOntologyModel(chooseSpecification(), both)
                : ModelFactory.createInfModel(reasoner, both);
    }

    private static Model read(String triples) {
        return ModelFactory.createDefaultModel().read(new StringReader(triples), null, "N-TRIPLES");
    }

    private static String term(RDFNode node) {
        if (node == null) {
            return null;
        }
        if (node.isLiteral()) {
            Literal value = node.asLiteral();
            return literal(value.getLexicalForm(), value.getLanguage(), value.getDatatypeURI());
        }
        return node.isAnon() ? blankNode(node.toString()) : "<" + node.asResource().getURI() + ">";
    }
}
