import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.semanticweb.owlapi.model.IRI;
import org.semanticweb.owlapi.model.OWLAnnotationPropertyDomainAxiom;
import org.semanticweb.owlapi.model.OWLAnnotationPropertyRangeAxiom;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLClass;
import org.semanticweb.owlapi.model.OWLClassExpression;
import org.semanticweb.owlapi.model.OWLDataFactory;
import org.semanticweb.owlapi.model.OWLDataProperty;
import org.semanticweb.owlapi.model.OWLEntity;
import org.semanticweb.owlapi.model.OWLIndividual;
import org.semanticweb.owlapi.model.OWLLiteral;
import org.semanticweb.owlapi.model.OWLObjectProperty;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLSubAnnotationPropertyOfAxiom;
import org.xml.sax.SAXException;

/**
 * Triples to axioms of the OWL API. Left alone, that library reads what is said of an undeclared property
 * as an annotation and skips what it cannot place. Here every name gets a kind, and a triple that
 * is skipped is an error.
 */
final class OwlReader {
    static final String SAME_AS = Syntax.OWL + "sameAs";
    static final String DIFFERENT_FROM = Syntax.OWL + "differentFrom";
    /** How the library's name for a blank node starts. */
    static final String BLANK = "_:genid-";

    private static final Set<String> VALUE_PROPERTIES = Set.of(
            Syntax.OWL + "hasValue", Syntax.OWL + "targetValue", Syntax.RDF + "first");
    private static final Set<String> LINKS = Set.of(
            Syntax.RDFS + "subPropertyOf", Syntax.OWL + "equivalentProperty", Syntax.OWL + "propertyDisjointWith");
    private static final Set<String> FILLERS = Set.of(
            Syntax.OWL + "someValuesFrom", Syntax.OWL + "allValuesFrom", Syntax.OWL + "hasValue",
            Syntax.OWL + "onDataRange");
    private static final Set<String> BEFORE_CLASS = Set.of(
            Syntax.RDFS + "domain", Syntax.RDFS + "range", Syntax.OWL + "equivalentClass",
            Syntax.OWL + "someValuesFrom", Syntax.OWL + "allValuesFrom", Syntax.OWL + "onClass");
    private static final Set<String> DATATYPES = Set.of(
            Syntax.RDFS + "Literal", Syntax.RDF + "PlainLiteral", Syntax.RDF + "langString",
            Syntax.RDF + "XMLLiteral", Syntax.OWL + "real", Syntax.OWL + "rational");
    private static final Pattern PLAIN = Pattern.compile(".*#(label|comment|seeAlso|isDefinedBy|versionInfo|deprecated"
            + "|priorVersion|backwardCompatibleWith|incompatibleWith|value|subject|predicate|object|member|_\\d+)");

    final OWLDataFactory factory;
    private final OWLOntology tbox;
    private final Set<String> dataProperties = new HashSet<>();
    private final Set<String> objectProperties = new HashSet<>();
    /** Declared as annotation properties and as nothing else. */
    private final Set<Syntax.Term> annotations = new HashSet<>();

    /** Fills the empty ontology. */
    OwlReader(OWLOntology tbox, List<Syntax.Triple> triples) throws SAXException {
        this.tbox = tbox;
        factory = tbox.getOWLOntologyManager().getOWLDataFactory();
        List<Syntax.Triple> all = declarations(triples);
        all.addAll(triples);
        all.replaceAll(this::withoutAnnotationExpression);
        consume(withNamedTypes(all));
        for (OWLAxiom axiom : tbox.getLogicalAxioms()) {
            axiom.getDataPropertiesInSignature().forEach(p -> dataProperties.add(p.getIRI().toString()));
            axiom.getObjectPropertiesInSignature().forEach(p -> objectProperties.add(p.getIRI().toString()));
        }
        for (String property : dataProperties) {
            if (objectProperties.contains(property)) {
                throw mixedKinds(property);
            }
        }
    }

    /**
     * The domain or range of an annotation property has no force in OWL 2 DL, and the library would skip
     * a class expression there. This uses the expression up in an axiom that says nothing.
     */
    private Syntax.Triple withoutAnnotationExpression(Syntax.Triple triple) {
        boolean limits = triple.property.equals(Syntax.RDFS + "domain") || triple.property.equals(Syntax.RDFS + "range");
        return limits && triple.object.isUnnamed() && isAnnotation(triple.subject.value)
                ? new Syntax.Triple(triple.object, Syntax.RDFS + "subClassOf", Syntax.Term.iri(Syntax.OWL + "Thing"))
                : triple;
    }

    /** The library reports the assertion of a class expression as skipped, so each gets a fresh subclass. */
    private static List<Syntax.Triple> withNamedTypes(List<Syntax.Triple> triples) {
        List<Syntax.Triple> named = new ArrayList<>();
        for (Syntax.Triple triple : triples) {
            boolean isExpression = triple.object.isUnnamed() || triple.object.value.equals(Syntax.OWL + "Nothing");
            if (triple.property.equals(Syntax.TYPE) && isExpression) {
                Syntax.Term fresh = Syntax.Term.iri("urn:lacuna:type:" + named.size());
                named.add(new Syntax.Triple(fresh, Syntax.TYPE, Syntax.Term.iri(Syntax.OWL + "Class")));
                named.add(new Syntax.Triple(fresh, Syntax.RDFS + "subClassOf", triple.object));
                named.add(new Syntax.Triple(triple.subject, Syntax.TYPE, fresh));
            } else {
                named.add(triple);
            }
        }
        return named;
    }

    private void consume(List<Syntax.Triple> triples) throws SAXException {
        // The TBox arrives with its imports in it, so there is nothing to fetch.
        triples.removeIf(triple -> triple.property.equals(Syntax.OWL + "imports"));
        for (String[] skipped : RdfConsumer.consume(tbox, triples)) {
            if (isReserved(skipped[0])) {
                throw new Adapter.Refusal("the OWL API cannot read this triple of the TBox: " + skipped[1]);
            }
        }
        for (OWLAxiom axiom : tbox.getAxioms()) {
            OWLEntity property = annotationPropertyOf(axiom);
            if (property != null && !isAnnotation(property.getIRI().toString())) {
                throw new Adapter.Refusal("the OWL API cannot read this as a logical axiom: " + axiom);
            }
        }
        for (OWLEntity entity : tbox.getSignature()) {
            if (entity.getIRI().toString().startsWith("http://org.semanticweb.owlapi/error#")) {
                throw new Adapter.Refusal("the OWL API cannot read " + tbox.getReferencingAxioms(entity));
            }
        }
    }

    /** The property whose domain, range or parent the axiom gives without any logical force. */
    private OWLEntity annotationPropertyOf(OWLAxiom axiom) {
        if (axiom instanceof OWLAnnotationPropertyDomainAxiom) {
            return ((OWLAnnotationPropertyDomainAxiom) axiom).getProperty();
        }
        if (axiom instanceof OWLAnnotationPropertyRangeAxiom) {
            return ((OWLAnnotationPropertyRangeAxiom) axiom).getProperty();
        }
        if (axiom instanceof OWLSubAnnotationPropertyOfAxiom) {
            OWLSubAnnotationPropertyOfAxiom inclusion = (OWLSubAnnotationPropertyOfAxiom) axiom;
            // Any property may be under an annotation property.
            return isAnnotation(inclusion.getSuperProperty().getIRI().toString()) ? null : inclusion.getSubProperty();
        }
        return null;
    }

    private boolean isAnnotation(String iri) {
        return isPlain(iri) || annotations.contains(Syntax.Term.iri(iri));
    }

    /** Reserved properties that data uses like any other. */
    private static boolean isPlain(String iri) {
        return isReserved(iri) && PLAIN.matcher(iri).matches();
    }

    /** Whether no logical axiom limits the property to individuals or to literals. */
    boolean takesAnyValue(String iri) {
        return (!isReserved(iri) || isPlain(iri)) && !dataProperties.contains(iri) && !objectProperties.contains(iri);
    }

    static String name(Syntax.Term term) {
        return term.isIri() ? term.value : BLANK + term.value.substring(2);
    }

    /** Every property is declared before its first use. One that nothing ties to data is an object property. */
    private List<Syntax.Triple> declarations(List<Syntax.Triple> triples) {
        List<Syntax.Triple> declarations = new ArrayList<>();
        Set<Syntax.Term> declared = new HashSet<>();
        Set<Syntax.Term> used = new HashSet<>();
        // Data ranges, restrictions to them, and data properties.
        Set<Syntax.Term> data = new HashSet<>();
        for (Syntax.Triple triple : triples) {
            String type = triple.property.equals(Syntax.TYPE) ? triple.object.value : "";
            if (type.equals(Syntax.OWL + "DatatypeProperty") || type.equals(Syntax.RDFS + "Datatype")
                    || type.equals(Syntax.OWL + "DataRange")) {
                data.add(triple.subject);
            }
            if (type.startsWith(Syntax.OWL) && type.matches(".*#(Object|Datatype|Annotation)Property")) {
                (type.endsWith("AnnotationProperty") ? annotations : declared).add(triple.subject);
                declarations.add(triple);
            } else if (isReserved(type) && type.endsWith("Property")
                    || triple.property.equals(Syntax.RDFS + "domain") || triple.property.equals(Syntax.RDFS + "range")) {
                used.add(triple.subject);
            } else if (LINKS.contains(triple.property) || triple.property.equals(Syntax.OWL + "inverseOf")) {
                used.add(triple.subject);
                used.add(triple.object);
            } else if (triple.property.equals(Syntax.OWL + "onProperty")) {
                used.add(triple.object);
            }
        }
        annotations.removeAll(declared);
        declared.addAll(annotations);
        for (int known = -1; known < data.size(); ) {
            known = data.size();
            triples.forEach(triple -> spreadData(triple, data));
        }
        for (Syntax.Term property : used) {
            if (property.isIri() && !isReserved(property.value) && !declared.contains(property)) {
                String kind = data.contains(property) ? "DatatypeProperty" : "ObjectProperty";
                declarations.add(new Syntax.Triple(property, Syntax.TYPE, Syntax.Term.iri(Syntax.OWL + kind)));
            }
        }
        for (Syntax.Triple triple : triples) {
            if (triple.property.equals(Syntax.OWL + "equivalentClass") && !data.contains(triple.subject)) {
                declareClass(triple.subject, data, declarations);
            }
            if (BEFORE_CLASS.contains(triple.property) && !annotations.contains(triple.subject)) {
                declareClass(triple.object, data, declarations);
            }
        }
        return declarations;
    }

    private static void declareClass(Syntax.Term term, Set<Syntax.Term> data, List<Syntax.Triple> declarations) {
        if (term.isIri() && !isData(term, data)) {
            declarations.add(new Syntax.Triple(term, Syntax.TYPE, Syntax.Term.iri(Syntax.OWL + "Class")));
        }
    }

    private static boolean isData(Syntax.Term term, Set<Syntax.Term> data) {
        return term.isLiteral() || data.contains(term) || term.value.startsWith(Syntax.XSD)
                || DATATYPES.contains(term.value);
    }

    private static void spreadData(Syntax.Triple triple, Set<Syntax.Term> data) {
        Syntax.Term object = triple.object;
        boolean link = LINKS.contains(triple.property);
        if ((link || FILLERS.contains(triple.property) || triple.property.equals(Syntax.RDFS + "range"))
                && isData(object, data)) {
            data.add(triple.subject);
        }
        if ((link || triple.property.equals(Syntax.OWL + "onProperty")) && data.contains(triple.subject)) {
            data.add(object);
        }
    }

    private static boolean isReserved(String iri) {
        return iri.startsWith(Syntax.OWL) || iri.startsWith(Syntax.RDFS) || iri.startsWith(Syntax.RDF);
    }

    private static Adapter.Refusal mixedKinds(String property) {
        return new Adapter.Refusal("<" + property + "> is used both as an object and as a data property");
    }

    /** Those of the TBox, and those that the ABox gives a literal. */
    Set<String> dataProperties(List<Syntax.Triple> abox) {
        Set<String> properties = new HashSet<>(dataProperties);
        abox.stream().filter(triple -> triple.object.isLiteral()).forEach(triple -> properties.add(triple.property));
        for (Syntax.Triple triple : abox) {
            if (triple.object.isLiteral()
                    ? objectProperties.contains(triple.property) : properties.contains(triple.property)) {
                throw mixedKinds(triple.property);
            }
        }
        return properties;
    }

    /** The literals of the TBox that an answer can be made of. */
    List<Syntax.Term> values(List<Syntax.Triple> triples) {
        List<Syntax.Term> values = new ArrayList<>();
        for (Syntax.Triple triple : triples) {
            if (triple.object.isLiteral() && (VALUE_PROPERTIES.contains(triple.property)
                    || triple.property.startsWith(Syntax.XSD) || dataProperties.contains(triple.property))) {
                values.add(triple.object);
            }
        }
        return values;
    }

    static boolean isEquality(Syntax.Triple atom) {
        return atom.property.equals(SAME_AS) || atom.property.equals(DIFFERENT_FROM);
    }

    OWLAxiom assertion(Syntax.Triple triple) {
        OWLIndividual subject = individual(triple.subject);
        if (triple.object.isLiteral()) {
            return factory.getOWLDataPropertyAssertionAxiom(
                    dataProperty(triple.property), subject, literal(triple.object));
        }
        switch (triple.property) {
            case Syntax.TYPE:
                return factory.getOWLClassAssertionAxiom(owlClass(triple.object), subject);
            case SAME_AS:
                return factory.getOWLClassAssertionAxiom(nominal(triple.object), subject);
            case DIFFERENT_FROM:
                // DifferentIndividuals holds a set, and so cannot say that a differs from a.
                return factory.getOWLClassAssertionAxiom(nominal(triple.object).getObjectComplementOf(), subject);
            default:
                return factory.getOWLObjectPropertyAssertionAxiom(
                        objectProperty(triple.property), subject, individual(triple.object));
        }
    }

    OWLClassExpression nominal(Syntax.Term term) {
        return factory.getOWLObjectOneOf(individual(term));
    }

    OWLClass owlClass(Syntax.Term term) {
        if (!term.isIri()) {
            throw new Adapter.Refusal(term.text + " stands where a class name must");
        }
        boolean anything = term.value.equals(Syntax.OWL + "NamedIndividual");
        return anything ? factory.getOWLThing() : factory.getOWLClass(IRI.create(term.value));
    }

    OWLObjectProperty objectProperty(String iri) {
        if (isReserved(iri) && !iri.endsWith("ObjectProperty") && !isPlain(iri)) {
            throw new Adapter.Refusal("<" + iri + "> cannot stand in an assertion or a query");
        }
        return factory.getOWLObjectProperty(IRI.create(iri));
    }

    OWLDataProperty dataProperty(String iri) {
        return factory.getOWLDataProperty(IRI.create(iri));
    }

    OWLIndividual individual(Syntax.Term term) {
        return term.isIri()
                ? factory.getOWLNamedIndividual(IRI.create(term.value))
                : factory.getOWLAnonymousIndividual("abox" + term.value.substring(2));
    }

    OWLLiteral literal(Syntax.Term term) {
        return term.datatype == null
                ? factory.getOWLLiteral(term.value, term.language)
                : factory.getOWLLiteral(term.value, factory.getOWLDatatype(IRI.create(term.datatype)));
    }
}
