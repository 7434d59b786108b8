import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.semanticweb.owlapi.model.OWLClassExpression;
import org.semanticweb.owlapi.model.OWLDataFactory;
import org.semanticweb.owlapi.model.OWLDataProperty;
import org.semanticweb.owlapi.model.OWLLiteral;
import org.semanticweb.owlapi.model.OWLNamedIndividual;
import org.semanticweb.owlapi.model.OWLObjectProperty;
import org.semanticweb.owlapi.reasoner.OWLReasoner;

/** The facts that a reasoner of the OWL API gives. Each is asked for once. */
final class Retrieval {
    final OwlReader reader;
    final OWLDataFactory factory;
    final Set<String> dataProperties;

    private final OWLReasoner reasoner;
    private final Set<Syntax.Term> literals;
    private final Map<OWLClassExpression, Set<Syntax.Term>> instances = new HashMap<>();
    private final Map<List<Object>, Set<Syntax.Term>> values = new HashMap<>();
    /** ELK has no methods for values, and its users ask for the instances of a restriction. */
    private boolean lacksValues;

    Retrieval(OWLReasoner reasoner, OwlReader reader, Set<String> dataProperties, Set<Syntax.Term> literals) {
        this.reasoner = reasoner;
        this.reader = reader;
        this.dataProperties = dataProperties;
        this.literals = literals;
        factory = reader.factory;
    }

    Set<Syntax.Term> individuals() {
        return instances(factory.getOWLThing());
    }

    Set<Syntax.Term> instances(OWLClassExpression type) {
        return instances.computeIfAbsent(type, unused -> terms(reasoner.getInstances(type, false).getFlattened()));
    }

    Set<Syntax.Term> values(Syntax.Term subject, String property) {
        return values.computeIfAbsent(List.of(subject, property), unused -> {
            try {
                if (!lacksValues) {
                    return askForValues(reader.individual(subject).asOWLNamedIndividual(), property);
                }
            } catch (UnsupportedOperationException unsupported) {
                lacksValues = true;
            }
            Set<Syntax.Term> found = new LinkedHashSet<>(dataProperties.contains(property) ? literals : individuals());
            found.removeIf(value -> !instances(withValue(property, value)).contains(subject));
            return found;
        });
    }

    /** The class of all that have this value. */
    OWLClassExpression withValue(String property, Syntax.Term value) {
        if (value.isLiteral()) {
            return factory.getOWLDataHasValue(reader.dataProperty(property), reader.literal(value));
        }
        switch (property) {
            case OwlReader.SAME_AS:
                return reader.nominal(value);
            case OwlReader.DIFFERENT_FROM:
                return reader.nominal(value).getObjectComplementOf();
            default:
                return factory.getOWLObjectHasValue(reader.objectProperty(property), reader.individual(value));
        }
    }

    private Set<Syntax.Term> askForValues(OWLNamedIndividual subject, String property) {
        if (property.equals(OwlReader.SAME_AS)) {
            return terms(reasoner.getSameIndividuals(subject).getEntities());
        }
        if (property.equals(OwlReader.DIFFERENT_FROM)) {
            return terms(reasoner.getDifferentIndividuals(subject).getFlattened());
        }
        if (!dataProperties.contains(property)) {
            OWLObjectProperty asked = reader.objectProperty(property);
            return terms(reasoner.getObjectPropertyValues(subject, asked).getFlattened());
        }
        OWLDataProperty asked = reader.dataProperty(property);
        Set<Syntax.Term> found = new LinkedHashSet<>();
        for (OWLLiteral value : new ArrayList<>(reasoner.getDataPropertyValues(subject, asked))) {
            boolean isPlain = value.hasLang() || value.isRDFPlainLiteral();
            String datatype = isPlain ? null : value.getDatatype().getIRI().toString();
            found.add(Syntax.Term.literal(value.getLiteral(), value.getLang(), datatype));
        }
        return found;
    }

    private static Set<Syntax.Term> terms(Set<OWLNamedIndividual> individuals) {
        Set<Syntax.Term> terms = new LinkedHashSet<>();
        individuals.forEach(individual -> terms.add(Syntax.Term.iri(individual.getIRI().toString())));
        return terms;
    }
}
