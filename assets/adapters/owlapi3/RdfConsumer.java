import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.coode.owlapi.rdfxml.parser.AnonymousNodeChecker;
import org.coode.owlapi.rdfxml.parser.OWLRDFConsumer;
import org.semanticweb.owlapi.io.RDFOntologyFormat;
import org.semanticweb.owlapi.io.RDFTriple;
import org.semanticweb.owlapi.io.RDFXMLOntologyFormat;
import org.semanticweb.owlapi.model.IRI;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyLoaderConfiguration;
import org.xml.sax.SAXException;

/** The reader of triples in the OWL API 3. */
final class RdfConsumer {
    private RdfConsumer() {}

    /** Fills the ontology. Returns each triple that was skipped, as its property and its text. */
    static List<String[]> consume(OWLOntology ontology, List<Syntax.Triple> triples) throws SAXException {
        OWLRDFConsumer consumer = new OWLRDFConsumer(ontology, new BlankNodes(), new OWLOntologyLoaderConfiguration());
        RDFOntologyFormat format = new RDFXMLOntologyFormat();
        consumer.setOntologyFormat(format);
        consumer.startModel("");
        for (Syntax.Triple triple : withPlainDifferences(triples)) {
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
        List<String[]> skipped = new ArrayList<>();
        for (RDFTriple triple : format.getOntologyLoaderMetaData().getUnparsedTriples()) {
            skipped.add(new String[] {triple.getPredicate().getResource().toString(), triple.toString()});
        }
        return skipped;
    }

    /** The library reads an owl:AllDifferent from owl:distinctMembers alone, and skips its type. */
    private static List<Syntax.Triple> withPlainDifferences(List<Syntax.Triple> triples) {
        Set<Syntax.Term> differences = new HashSet<>();
        List<Syntax.Triple> rest = new ArrayList<>();
        for (Syntax.Triple triple : triples) {
            if (triple.property.equals(Syntax.TYPE) && triple.object.value.equals(Syntax.OWL + "AllDifferent")) {
                differences.add(triple.subject);
            } else {
                rest.add(triple);
            }
        }
        rest.replaceAll(triple -> differences.contains(triple.subject) && triple.property.equals(Syntax.OWL + "members")
                ? new Syntax.Triple(triple.subject, Syntax.OWL + "distinctMembers", triple.object) : triple);
        return rest;
    }

    private static final class BlankNodes implements AnonymousNodeChecker {
        @Override
        public boolean isAnonymousNode(IRI iri) {
            return isAnonymousNode(iri.toString());
        }

        @Override
        public boolean isAnonymousNode(String iri) {
            return iri.startsWith(OwlReader.BLANK);
        }

        @Override
        public boolean isAnonymousSharedNode(String iri) {
            return false;
        }
    }
}
