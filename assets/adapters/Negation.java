import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.semanticweb.owlapi.model.IRI;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLClass;
import org.semanticweb.owlapi.model.OWLClassExpression;
import org.semanticweb.owlapi.model.OWLDataFactory;
import org.semanticweb.owlapi.model.OWLDataProperty;
import org.semanticweb.owlapi.model.OWLIndividual;
import org.semanticweb.owlapi.model.OWLObjectProperty;

/**
 * Axioms that say that some Boolean conjunctive queries have no match.
 *
 * <p>Cut at its constants, a query falls into parts. A part whose variables form a tree rolls up into
 * a class C. A fresh individual, the hub, then denies that all parts hold:
 *
 * <pre>
 *   part at the constant a    link(hub, a), Is_a(a)         it holds if hub is in some link.(Is_a and C)
 *   part with no constant     C subclass of some back.({hub} and Found)    it holds if hub is in Found
 * </pre>
 *
 * <p>The names link, back, Is_a and Found are fresh, so a model can keep them as small as these axioms
 * allow. The axioms therefore have a model with the ontology exactly if some model of it has no match.
 */
final class Negation {
    private static final String FRESH = "urn:lacuna:negation:";

    final Set<OWLAxiom> axioms = new HashSet<>();

    private final OwlReader reader;
    private final OWLDataFactory factory;
    private final Set<String> dataProperties;
    private final OWLIndividual hub;
    private final Map<Syntax.Term, OWLClass> markers = new HashMap<>();
    private int freshNames;

    Negation(OwlReader reader, Set<String> dataProperties) {
        this.reader = reader;
        this.dataProperties = dataProperties;
        factory = reader.factory;
        hub = factory.getOWLNamedIndividual(fresh());
    }

    /** An atom that keeps the query from rolling up, or null if there is none. */
    static Syntax.Triple obstacle(List<Syntax.Triple> query, Set<String> dataProperties) {
        Map<Syntax.Term, Syntax.Term> parent = new HashMap<>();
        Set<Syntax.Term> values = new HashSet<>();
        for (Syntax.Triple atom : query) {
            if (atom.property.equals(Syntax.TYPE)) {
                continue;
            }
            if (OwlReader.isEquality(atom)) {
                if (atom.subject.isUnnamed() || atom.object.isUnnamed()) {
                    return atom;
                }
            } else if (dataProperties.contains(atom.property)) {
                if (atom.object.isUnnamed() && !values.add(atom.object)) {
                    return atom;
                }
            } else if (atom.subject.isUnnamed() && atom.object.isUnnamed()) {
                Syntax.Term left = root(atom.subject, parent);
                Syntax.Term right = root(atom.object, parent);
                if (left.equals(right)) {
                    return atom;
                }
                parent.put(left, right);
            }
        }
        return null;
    }

    private static Syntax.Term root(Syntax.Term term, Map<Syntax.Term, Syntax.Term> parent) {
        return parent.containsKey(term) ? root(parent.get(term), parent) : term;
    }

    /** The query must have no obstacle. */
    void deny(List<Syntax.Triple> query) {
        if (mixesIndividualsAndValues(query)) {
            return;
        }
        List<Syntax.Triple> rest = new ArrayList<>(query);
        Set<OWLClassExpression> parts = new LinkedHashSet<>();
        while (!rest.isEmpty()) {
            Syntax.Term anchor = anchor(rest);
            if (anchor != null) {
                OWLClassExpression there = and(Set.of(marker(anchor), rollUp(anchor, rest)));
                OWLObjectProperty link = factory.getOWLObjectProperty(IRI.create(FRESH + "link"));
                axioms.add(factory.getOWLObjectPropertyAssertionAxiom(link, hub, reader.individual(anchor)));
                parts.add(factory.getOWLObjectSomeValuesFrom(link, there));
                continue;
            }
            OWLClassExpression anywhere = rollUp(rest.get(0).subject, rest);
            if (rest.isEmpty() && parts.isEmpty()) {
                // The only part needs no hub, and HermiT is much faster without the nominal.
                axioms.add(factory.getOWLSubClassOfAxiom(anywhere, factory.getOWLNothing()));
                return;
            }
            OWLClass found = factory.getOWLClass(fresh());
            axioms.add(factory.getOWLSubClassOfAxiom(anywhere, factory.getOWLObjectSomeValuesFrom(
                    factory.getOWLObjectProperty(fresh()), and(Set.of(factory.getOWLObjectOneOf(hub), found)))));
            parts.add(found);
        }
        axioms.add(factory.getOWLClassAssertionAxiom(and(parts).getObjectComplementOf(), hub));
    }

    /** Such a query has no match in any model, so there is nothing to deny. */
    private boolean mixesIndividualsAndValues(List<Syntax.Triple> query) {
        Set<Syntax.Term> individuals = new HashSet<>();
        Set<Syntax.Term> values = new HashSet<>();
        for (Syntax.Triple atom : query) {
            individuals.add(atom.subject);
            if (!atom.property.equals(Syntax.TYPE)) {
                (dataProperties.contains(atom.property) ? values : individuals).add(atom.object);
            }
        }
        return individuals.stream().anyMatch(term -> term.isLiteral() || values.contains(term))
                || values.stream().anyMatch(Syntax.Term::isIri);
    }

    private static Syntax.Term anchor(List<Syntax.Triple> atoms) {
        for (Syntax.Triple atom : atoms) {
            if (atom.subject.isIri()) {
                return atom.subject;
            }
            if (atom.object.isIri() && !atom.property.equals(Syntax.TYPE)) {
                return atom.object;
            }
        }
        return null;
    }

    /** Takes the atoms at the term, and all that hang below its variables, out of the list. */
    private OWLClassExpression rollUp(Syntax.Term term, List<Syntax.Triple> rest) {
        Set<OWLClassExpression> conditions = new LinkedHashSet<>();
        for (Syntax.Triple atom : new ArrayList<>(rest)) {
            boolean touches = atom.subject.equals(term)
                    || atom.object.equals(term) && !atom.property.equals(Syntax.TYPE);
            // One at a time: a branch may lead back to the constant, and must find that atom still there.
            if (touches && rest.remove(atom)) {
                conditions.add(condition(term, atom, rest));
            }
        }
        return and(conditions);
    }

    private OWLClassExpression condition(Syntax.Term term, Syntax.Triple atom, List<Syntax.Triple> rest) {
        boolean forward = atom.subject.equals(term);
        Syntax.Term other = forward ? atom.object : atom.subject;
        switch (atom.property) {
            case Syntax.TYPE:
                return reader.owlClass(other);
            case OwlReader.SAME_AS:
                return marker(other);
            case OwlReader.DIFFERENT_FROM:
                return reader.nominal(other).getObjectComplementOf();
            default:
                break;
        }
        if (dataProperties.contains(atom.property)) {
            OWLDataProperty property = reader.dataProperty(atom.property);
            return other.isLiteral()
                    ? factory.getOWLDataHasValue(property, reader.literal(other))
                    : factory.getOWLDataSomeValuesFrom(property, factory.getTopDatatype());
        }
        OWLObjectProperty property = reader.objectProperty(atom.property);
        return factory.getOWLObjectSomeValuesFrom(
                forward ? property : property.getInverseProperty(), other.isIri() ? marker(other) : rollUp(other, rest));
    }

    private OWLClass marker(Syntax.Term constant) {
        OWLClass marker = markers.computeIfAbsent(constant, unused -> factory.getOWLClass(fresh()));
        axioms.add(factory.getOWLClassAssertionAxiom(marker, reader.individual(constant)));
        return marker;
    }

    private OWLClassExpression and(Set<OWLClassExpression> conditions) {
        if (conditions.size() > 1) {
            return factory.getOWLObjectIntersectionOf(conditions);
        }
        return conditions.isEmpty() ? factory.getOWLThing() : conditions.iterator().next();
    }

    private IRI fresh() {
        return IRI.create(FRESH + "n" + freshNames++);
    }
}
