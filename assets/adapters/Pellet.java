import com.clarkparsia.pellet.sparqldl.jena.SparqlDLExecutionFactory;
import com.hp.hpl.jena.datatypes.TypeMapper;
import com.hp.hpl.jena.graph.Node;
import com.hp.hpl.jena.graph.Triple;
import com.hp.hpl.jena.query.Query;
import com.hp.hpl.jena.query.QueryExecution;
import com.hp.hpl.jena.query.QueryFactory;
import com.hp.hpl.jena.query.QuerySolution;
import com.hp.hpl.jena.query.ResultSet;
import com.hp.hpl.jena.rdf.model.AnonId;
import com.hp.hpl.jena.rdf.model.InfModel;
import com.hp.hpl.jena.rdf.model.Literal;
import com.hp.hpl.jena.rdf.model.Model;
import com.hp.hpl.jena.rdf.model.ModelFactory;
import com.hp.hpl.jena.rdf.model.RDFNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.mindswap.pellet.PelletOptions;
import org.mindswap.pellet.jena.PelletInfGraph;
import org.mindswap.pellet.jena.PelletReasoner;

/** Pellet 2 through its own SPARQL engine. Arguments: its name, and "existential" to change one option. */
final class Pellet extends Adapter {
    private Model tbox;

    public static void main(String[] arguments) throws IOException {
        if (List.of(arguments).contains("existential")) {
            PelletOptions.TREAT_ALL_VARS_DISTINGUISHED = false;
        }
        new Pellet().serve();
    }

    @Override
    String name() {
        return "Pellet";
    }

    @Override
    String version() {
        return versionInJarName(PelletOptions.class);
    }

    @Override
    void load(String triples) {
        tbox = read(triples, "tbox");
    }

    @Override
    boolean isConsistent(String abox) {
        return ((PelletInfGraph) infer(abox).getGraph()).isConsistent();
    }

    @Override
    List<List<String>> query(String abox, String sparql) {
        InfModel model = infer(abox);
        if (!((PelletInfGraph) model.getGraph()).isConsistent()) {
            return null;
        }
        Query query = QueryFactory.create(sparql);
        QueryExecution execution = SparqlDLExecutionFactory.create(query, model);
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

    private InfModel infer(String abox) {
        return ModelFactory.createInfModel(new PelletReasoner(), read(abox, "abox").add(tbox));
    }

    /** Pellet's Jena is older than UTF-8 in N-Triples, so it gets the triples ready-made. */
    private static Model read(String triples, String scope) {
        Model model = ModelFactory.createDefaultModel();
        for (Syntax.Triple triple : Syntax.triples(triples)) {
            model.getGraph().add(Triple.create(
                    node(triple.subject, scope), Node.createURI(triple.property), node(triple.object, scope)));
        }
        return model;
    }

    private static Node node(Syntax.Term term, String scope) {
        if (!term.isLiteral()) {
            return term.isIri() ? Node.createURI(term.value) : Node.createAnon(new AnonId(scope + term.value));
        }
        return term.datatype == null
                ? Node.createLiteral(term.value, term.language, false)
                : Node.createLiteral(term.value, "", TypeMapper.getInstance().getSafeTypeByName(term.datatype));
    }

    private static String term(RDFNode node) {
        if (node == null) {
            throw new Refusal("a returned variable is unbound");
        }
        if (node.isLiteral()) {
            Literal value = node.asLiteral();
            return literal(value.getLexicalForm(), value.getLanguage(), value.getDatatypeURI());
        }
        return node.isAnon() ? blankNode(node.toString()) : "<" + node.asResource().getURI() + ">";
    }
}
