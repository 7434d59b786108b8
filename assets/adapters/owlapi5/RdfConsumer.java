import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.semanticweb.owlapi.formats.RDFXMLDocumentFormat;
import org.semanticweb.owlapi.io.RDFParserMetaData;
import org.semanticweb.owlapi.io.RDFTriple;
import org.semanticweb.owlapi.model.IRI;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyLoaderConfiguration;
import org.semanticweb.owlapi.rdf.rdfxml.parser.OWLRDFConsumer;

/** The reader of triples in the OWL API 4 and 5. */
final class RdfConsumer {
    private RdfConsumer() {}

    /** Fills the ontology. Returns each triple that was skipped, as its property and its text. */
    static List<String[]> consume(OWLOntology ontology, List<Syntax.Triple> triples) {
        OWLRDFConsumer consumer = new OWLRDFConsumer(ontology, new OWLOntologyLoaderConfiguration());
        RDFXMLDocumentFormat format = new RDFXMLDocumentFormat();
        consumer.setOntologyFormat(format);
        consumer.startModel(IRI.create("urn:lacuna:tbox"));
        for (Syntax.Triple triple : triples) {
            String subject = OwlReader.name(triple.subject);
            Syntax.Term object = triple.object;
            if (object.isLiteral()) {
                String language = object.language.isEmpty() ? null : object.language;
                consumer.statementWithLiteralValue(subject, triple.property, object.value, language, object.datatype);
            } else {
                consumer.statementWithResourceValue(subject, triple.property, OwlReader.name(object));
            }
        }
        consumer.endModel();
        // Version 5 gives an Optional and a Stream, where version 4 gives the value and a Set.
        Object found = format.getOntologyLoaderMetaData();
        Object metadata = found instanceof Optional ? ((Optional<?>) found).orElseThrow() : found;
        Object unparsed = ((RDFParserMetaData) metadata).getUnparsedTriples();
        Stream<?> all = unparsed instanceof Stream ? (Stream<?>) unparsed : ((Collection<?>) unparsed).stream();
        List<String[]> skipped = new ArrayList<>();
        all.map(RDFTriple.class::cast).forEach(triple ->
                skipped.add(new String[] {triple.getPredicate().getIRI().toString(), triple.toString()}));
        return skipped;
    }
}
