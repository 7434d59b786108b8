import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.query.Dataset;
import org.apache.jena.query.DatasetFactory;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryExecution;
import org.apache.jena.query.QueryExecutionFactory;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.query.ResultSetFormatter;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.ModelFactory;
import org.apache.jena.reasoner.ReasonerRegistry;
import org.apache.jena.sparql.core.DatasetDescription;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.DynamicDatasets;
import org.apache.jena.update.UpdateAction;

/**
 * Jena's OWL Micro reasoner in a dataset such as Fuseki's assembler makes, behind the least of the
 * SPARQL protocol. It is not Fuseki. Argument: the graph that reasons, or "default".
 * It prints its port, and ends when its input does.
 */
final class JenaStore {
    private static Dataset dataset;

    private JenaStore() {}

    public static void main(String[] arguments) throws IOException {
        Model reasoning = ModelFactory.createInfModel(
                ReasonerRegistry.getOWLMicroReasoner(), ModelFactory.createDefaultModel());
        DatasetGraph graphs = DatasetGraphFactory.createGeneral();
        if (arguments[0].equals("default")) {
            graphs = DatasetGraphFactory.create(reasoning.getGraph());
        } else {
            graphs.addGraph(NodeFactory.createURI(arguments[0]), reasoning.getGraph());
        }
        dataset = DatasetFactory.wrap(graphs);
        System.setProperty("sun.net.httpserver.nodelay", "true");
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/ds", JenaStore::serve);
        server.start();
        System.out.println(server.getAddress().getPort());
        System.in.readAllBytes();
        System.exit(0);
    }

    private static void serve(HttpExchange exchange) throws IOException {
        String type = exchange.getRequestHeaders().getFirst("Content-Type");
        String body = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
        ByteArrayOutputStream reply = new ByteArrayOutputStream();
        int status = 200;
        try {
            if (type.startsWith("application/sparql-update")) {
                UpdateAction.parseExecute(body, dataset);
            } else {
                String text = type.startsWith("application/sparql-query") ? body : values(body, "query").get(0);
                List<String> graphs = values(exchange.getRequestURI().getRawQuery(), "default-graph-uri");
                answer(QueryFactory.create(text), graphs, reply);
            }
        } catch (RuntimeException error) {
            status = 400;
            reply.writeBytes(error.toString().getBytes(StandardCharsets.UTF_8));
        }
        exchange.sendResponseHeaders(status, reply.size() == 0 ? -1 : reply.size());
        reply.writeTo(exchange.getResponseBody());
        exchange.close();
    }

    private static void answer(Query query, List<String> graphs, ByteArrayOutputStream reply) {
        Dataset seen = graphs.isEmpty() ? dataset
                : DynamicDatasets.dynamicDataset(DatasetDescription.create(graphs, List.of()), dataset, false);
        try (QueryExecution execution = QueryExecutionFactory.create(query, seen)) {
            if (query.isAskType()) {
                ResultSetFormatter.outputAsJSON(reply, execution.execAsk());
            } else {
                ResultSetFormatter.outputAsJSON(reply, execution.execSelect());
            }
        }
    }

    private static List<String> values(String form, String name) {
        List<String> values = new ArrayList<>();
        for (String field : form == null ? new String[0] : form.split("&")) {
            if (field.startsWith(name + "=")) {
                values.add(URLDecoder.decode(field.substring(name.length() + 1), StandardCharsets.UTF_8));
            }
        }
        return values;
    }
}
