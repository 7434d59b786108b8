import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.eclipse.rdf4j.model.BNode;
import org.eclipse.rdf4j.model.Literal;
import org.eclipse.rdf4j.model.Statement;
import org.eclipse.rdf4j.model.Value;
import org.eclipse.rdf4j.query.BindingSet;
import org.eclipse.rdf4j.query.BooleanQuery;
import org.eclipse.rdf4j.query.Query;
import org.eclipse.rdf4j.query.QueryLanguage;
import org.eclipse.rdf4j.query.TupleQuery;
import org.eclipse.rdf4j.query.TupleQueryResult;
import org.eclipse.rdf4j.query.parser.QueryParserRegistry;
import org.eclipse.rdf4j.query.parser.sparql.SPARQLParserFactory;
import org.eclipse.rdf4j.repository.Repository;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.rio.helpers.StatementCollector;
import org.eclipse.rdf4j.rio.ntriples.NTriplesParser;
import org.eclipse.rdf4j.sail.Sail;
import org.eclipse.rdf4j.sail.inferencer.fc.SchemaCachingRDFSInferencer;
import org.eclipse.rdf4j.sail.memory.MemoryStore;

/** RDF4J's RDFS inferencer on a memory store. */
final class Rdf4j extends Adapter {
    private SchemaCachingRDFSInferencer schema;

    public static void main(String[] arguments) throws IOException {
        new Rdf4j().serve();
    }

    @Override
    String name() {
        return "Eclipse RDF4J";
    }

    @Override
    String version() {
        return mavenVersion("org.eclipse.rdf4j", "rdf4j-sail-inferencer", SchemaCachingRDFSInferencer.class);
    }

    @Override
    List<String> supports() {
        return List.of("sparql");
    }

    @Override
    void load(String triples) throws IOException, ReflectiveOperationException {
        // A merged jar can lose the service entry.
        QueryParserRegistry.getInstance().add(new SPARQLParserFactory());
        Repository tbox = start(new MemoryStore());
        try (RepositoryConnection connection = tbox.getConnection()) {
            connection.add(read(triples));
        }
        schema = new SchemaCachingRDFSInferencer(new MemoryStore(), tbox);
        start(schema);
    }

    /** RDF4J reports no inconsistency. */
    @Override
    boolean isConsistent(String abox) throws IOException {
        read(abox);
        return true;
    }

    @Override
    List<List<String>> query(String abox, String sparql) throws IOException, ReflectiveOperationException {
        Repository store = start(SchemaCachingRDFSInferencer.fastInstantiateFrom(schema, new MemoryStore()));
        try (RepositoryConnection connection = store.getConnection()) {
            connection.add(read(abox));
            Query query = connection.prepareQuery(QueryLanguage.SPARQL, sparql);
            if (query instanceof BooleanQuery) {
                return askRows(((BooleanQuery) query).evaluate());
            }
            List<List<String>> rows = new ArrayList<>();
            try (TupleQueryResult results = ((TupleQuery) query).evaluate()) {
                List<String> variables = results.getBindingNames();
                while (results.hasNext()) {
                    BindingSet solution = results.next();
                    List<String> row = new ArrayList<>();
                    variables.forEach(variable -> row.add(term(solution.getValue(variable))));
                    rows.add(row);
                }
            }
            return rows;
        } finally {
            store.shutDown();
        }
    }

    /** Old releases have only initialize, new ones only init. */
    private static Repository start(Sail sail) throws ReflectiveOperationException {
        Repository repository = new SailRepository(sail);
        try {
            Repository.class.getMethod("init").invoke(repository);
        } catch (NoSuchMethodException old) {
            Repository.class.getMethod("initialize").invoke(repository);
        }
        return repository;
    }

    private static Collection<Statement> read(String triples) throws IOException {
        StatementCollector statements = new StatementCollector();
        NTriplesParser parser = new NTriplesParser();
        parser.setRDFHandler(statements);
        parser.parse(new StringReader(triples), "");
        return statements.getStatements();
    }

    private static String term(Value value) {
        if (value == null) {
            return null;
        }
        if (value instanceof Literal) {
            Literal typed = (Literal) value;
            return literal(typed.getLabel(), typed.getLanguage().orElse(null), typed.getDatatype().stringValue());
        }
        return value instanceof BNode ? blankNode(value.stringValue()) : "<" + value.stringValue() + ">";
    }
}
