import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.semanticweb.owlapi.model.OWLClassExpression;
import org.semanticweb.owlapi.model.OWLDataFactory;
import org.semanticweb.owlapi.model.OWLObjectProperty;

/**
 * The answers to one branch of a query, got as a user of the OWL API gets them, which has no queries.
 * The facts about names are joined. Then they are joined once more, with each tree of variables that
 * are not returned rolled up into a class expression, which unnamed individuals can satisfy too.
 */
final class Conjunction {
    private final Retrieval retrieval;
    private final OWLDataFactory factory;
    private final List<Syntax.Term> returned;
    private final Map<Syntax.Term, Set<OWLClassExpression>> types = new LinkedHashMap<>();
    private final List<Syntax.Triple> links = new ArrayList<>();
    private final Set<List<String>> rows = new LinkedHashSet<>();

    Conjunction(Retrieval retrieval, List<Syntax.Term> returned) {
        this.retrieval = retrieval;
        this.returned = returned;
        factory = retrieval.factory;
    }

    Set<List<String>> rows(List<Syntax.Triple> branch) {
        for (Syntax.Triple atom : new LinkedHashSet<>(branch)) {
            if (atom.property.equals(Syntax.TYPE)) {
                typesOf(atom.subject).add(retrieval.reader.owlClass(atom.object));
            } else {
                links.add(atom);
            }
        }
        join(links, Map.of());
        int before = links.size();
        for (int known = -1; known != links.size(); ) {
            known = links.size();
            new ArrayList<>(links).forEach(this::rollUp);
        }
        if (links.size() < before) {
            join(links, Map.of());
        }
        return rows;
    }

    private Set<OWLClassExpression> typesOf(Syntax.Term term) {
        return types.computeIfAbsent(term, unused -> new LinkedHashSet<>());
    }

    private boolean isHidden(Syntax.Term term) {
        return term.isUnnamed() && !returned.contains(term);
    }

    private boolean isLeaf(Syntax.Term term) {
        long uses = links.stream().filter(link -> link.subject.equals(term)).count()
                + links.stream().filter(link -> link.object.equals(term)).count();
        return isHidden(term) && uses == 1;
    }

    /** Only then is a name put into a class expression, since some reasoners fail on that. */
    private boolean endsInName(Syntax.Triple link) {
        return link.object.isIri() && isHidden(link.subject);
    }

    /** Turns the link into a class of one of its ends, if nothing else needs the other. */
    private void rollUp(Syntax.Triple link) {
        if (OwlReader.isEquality(link)) {
            return;
        }
        if (retrieval.dataProperties.contains(link.property)) {
            if (link.object.isLiteral() && isHidden(link.subject)) {
                replace(link, link.subject, retrieval.withValue(link.property, link.object));
            } else if (isLeaf(link.object) && !types.containsKey(link.object)) {
                replace(link, link.subject, factory.getOWLDataSomeValuesFrom(
                        retrieval.reader.dataProperty(link.property), factory.getTopDatatype()));
            }
            return;
        }
        OWLObjectProperty property = retrieval.reader.objectProperty(link.property);
        if (endsInName(link)) {
            replace(link, link.subject, retrieval.withValue(link.property, link.object));
        } else if (isLeaf(link.object)) {
            replace(link, link.subject, factory.getOWLObjectSomeValuesFrom(property, takeTypes(link.object)));
        } else if (isLeaf(link.subject) && !link.object.isLiteral() && !canRollForward()) {
            replace(link, link.object,
                    factory.getOWLObjectSomeValuesFrom(property.getInverseProperty(), takeTypes(link.subject)));
        }
    }

    /** An inverse is the last resort, since OWL 2 EL has none. */
    private boolean canRollForward() {
        return links.stream().anyMatch(link -> !OwlReader.isEquality(link)
                && !retrieval.dataProperties.contains(link.property) && (endsInName(link) || isLeaf(link.object)));
    }

    private void replace(Syntax.Triple link, Syntax.Term end, OWLClassExpression type) {
        links.remove(link);
        typesOf(end).add(type);
    }

    private OWLClassExpression takeTypes(Syntax.Term term) {
        Set<OWLClassExpression> all = types.remove(term);
        if (all == null) {
            return factory.getOWLThing();
        }
        return all.size() == 1 ? all.iterator().next() : factory.getOWLObjectIntersectionOf(all);
    }

    private void join(List<Syntax.Triple> open, Map<Syntax.Term, Syntax.Term> binding) {
        for (Map.Entry<Syntax.Term, Set<OWLClassExpression>> entry : types.entrySet()) {
            Syntax.Term value = binding.getOrDefault(entry.getKey(), entry.getKey());
            if (!value.isUnnamed()
                    && !entry.getValue().stream().allMatch(type -> retrieval.instances(type).contains(value))) {
                return;
            }
        }
        if (open.isEmpty()) {
            Syntax.Term free = types.keySet().stream()
                    .filter(term -> term.isUnnamed() && !binding.containsKey(term)).findFirst().orElse(null);
            if (free == null) {
                rows.add(returned.stream().map(variable -> text(variable, binding)).collect(Collectors.toList()));
            } else {
                candidates(free).forEach(value -> join(open, with(binding, free, value)));
            }
            return;
        }
        Syntax.Triple link = open.stream()
                .min(Comparator.comparing(next -> binding.getOrDefault(next.subject, next.subject).isUnnamed()))
                .orElseThrow();
        Syntax.Term subject = binding.getOrDefault(link.subject, link.subject);
        Syntax.Term object = binding.getOrDefault(link.object, link.object);
        if (subject.isUnnamed()) {
            candidates(subject).forEach(value -> join(open, with(binding, subject, value)));
        } else if (subject.isIri()) {
            List<Syntax.Triple> rest = new ArrayList<>(open);
            rest.remove(link);
            Set<Syntax.Term> values = retrieval.values(subject, link.property);
            if (object.isUnnamed()) {
                values.forEach(value -> join(rest, with(binding, object, value)));
            } else if (values.contains(object) || isOtherwiseSpelt(subject, link.property, object)) {
                join(rest, binding);
            }
        }
    }

    /** Only the reasoner knows whether two literals are one value. */
    private boolean isOtherwiseSpelt(Syntax.Term subject, String property, Syntax.Term value) {
        return value.isLiteral() && retrieval.dataProperties.contains(property)
                && retrieval.instances(retrieval.withValue(property, value)).contains(subject);
    }

    private Set<Syntax.Term> candidates(Syntax.Term variable) {
        Set<OWLClassExpression> all = types.get(variable);
        return all == null ? retrieval.individuals() : retrieval.instances(all.iterator().next());
    }

    private static String text(Syntax.Term variable, Map<Syntax.Term, Syntax.Term> binding) {
        if (!binding.containsKey(variable)) {
            throw new Adapter.Refusal("the returned variable " + variable.text + " is unbound");
        }
        return binding.get(variable).text;
    }

    private static Map<Syntax.Term, Syntax.Term> with(
            Map<Syntax.Term, Syntax.Term> binding, Syntax.Term variable, Syntax.Term value) {
        Map<Syntax.Term, Syntax.Term> longer = new HashMap<>(binding);
        longer.put(variable, value);
        return longer;
    }
}
