import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads N-Triples, and the SPARQL that Lacuna writes: unions of triple patterns with full IRIs. */
final class Syntax {
    static final String RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    static final String RDFS = "http://www.w3.org/2000/01/rdf-schema#";
    static final String OWL = "http://www.w3.org/2002/07/owl#";
    static final String XSD = "http://www.w3.org/2001/XMLSchema#";
    static final String TYPE = RDF + "type";

    private static final Pattern SPACE = Pattern.compile("(?:\\s++|#[^\\n]*+)*+");
    private static final Pattern IRI = Pattern.compile("<[^>]*>");
    private static final Pattern LANGUAGE = Pattern.compile("@[A-Za-z0-9-]+");
    private static final Pattern VARIABLE = Pattern.compile("\\?[^\\s{}.<\"?]+");
    private static final Pattern BLANK = Pattern.compile("_:[^\\s{}<\"]*[^\\s{}<\".]");

    /** An IRI, a literal, a blank node or a variable. Two are equal if they print alike. */
    static final class Term {
        final String text;
        /** The IRI, the lexical form or the label. */
        final String value;
        final String language;
        /** Null for a string. */
        final String datatype;

        private Term(String text, String value, String language, String datatype) {
            this.text = text;
            this.value = value;
            this.language = language;
            this.datatype = datatype;
        }

        static Term iri(String iri) {
            return new Term("<" + iri + ">", iri, "", null);
        }

        /** A blank node or a variable, with its sign. */
        static Term unnamed(String label) {
            return new Term(label, label, "", null);
        }

        static Term literal(String value, String language, String datatype) {
            String type = (XSD + "string").equals(datatype) ? null : datatype;
            return new Term(Adapter.literal(value, language, type), value, language, type);
        }

        boolean isIri() {
            return text.charAt(0) == '<';
        }

        boolean isLiteral() {
            return text.charAt(0) == '"';
        }

        boolean isUnnamed() {
            return !isIri() && !isLiteral();
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Term && text.equals(((Term) other).text);
        }

        @Override
        public int hashCode() {
            return text.hashCode();
        }
    }

    static final class Triple {
        final Term subject;
        final String property;
        final Term object;

        Triple(Term subject, String property, Term object) {
            this.subject = subject;
            this.property = property;
            this.object = object;
        }

        Triple replace(Term from, Term to) {
            return new Triple(subject.equals(from) ? to : subject, property, object.equals(from) ? to : object);
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Triple && toString().equals(other.toString());
        }

        @Override
        public int hashCode() {
            return toString().hashCode();
        }

        @Override
        public String toString() {
            return subject.text + " <" + property + "> " + object.text;
        }
    }

    static final class Query {
        /** Empty for ASK. */
        final List<Term> returned = new ArrayList<>();
        final List<List<Triple>> branches = new ArrayList<>();
    }

    private final String source;
    private int at;

    private Syntax(String source) {
        this.source = source;
    }

    static List<Triple> triples(String text) {
        Syntax syntax = new Syntax(text);
        List<Triple> triples = new ArrayList<>();
        while (!syntax.atEnd()) {
            triples.add(syntax.triple());
            syntax.expect(".");
        }
        return triples;
    }

    static Query query(String text) {
        Syntax syntax = new Syntax(text);
        Query query = new Query();
        if (!syntax.accept("ASK")) {
            syntax.expect("SELECT");
            syntax.accept("DISTINCT");
            do {
                query.returned.add(syntax.term());
            } while (syntax.sees("?"));
        }
        syntax.accept("WHERE");
        query.branches.addAll(syntax.group());
        if (!syntax.atEnd()) {
            throw syntax.unexpected();
        }
        return query;
    }

    /** The branches of a pattern in braces, with joins multiplied out. */
    private List<List<Triple>> group() {
        expect("{");
        List<List<Triple>> branches = List.of(List.of());
        while (!accept("}")) {
            List<List<Triple>> next = new ArrayList<>();
            if (sees("{")) {
                do {
                    next.addAll(group());
                } while (accept("UNION"));
            } else {
                next.add(List.of(triple()));
            }
            accept(".");
            List<List<Triple>> joined = new ArrayList<>();
            for (List<Triple> left : branches) {
                for (List<Triple> right : next) {
                    List<Triple> both = new ArrayList<>(left);
                    both.addAll(right);
                    joined.add(both);
                }
            }
            branches = joined;
        }
        return branches;
    }

    private Triple triple() {
        return new Triple(term(), accept("a") ? TYPE : iri(), term());
    }

    private Term term() {
        if (sees("<")) {
            return Term.iri(iri());
        }
        if (!sees("\"")) {
            return Term.unnamed(match(sees("?") ? VARIABLE : BLANK));
        }
        StringBuilder value = new StringBuilder();
        at = Adapter.unquote(source, at, value);
        String language = sees("@") ? match(LANGUAGE).substring(1) : "";
        return Term.literal(value.toString(), language, accept("^^") ? iri() : null);
    }

    private String iri() {
        skipSpace();
        String text = match(IRI);
        StringBuilder iri = new StringBuilder();
        Adapter.unquote(text.replace('>', '"'), 0, iri);
        return iri.toString();
    }

    private String match(Pattern pattern) {
        Matcher matcher = pattern.matcher(source).region(at, source.length());
        if (!matcher.lookingAt()) {
            throw unexpected();
        }
        at = matcher.end();
        return matcher.group();
    }

    private void skipSpace() {
        match(SPACE);
    }

    private boolean atEnd() {
        skipSpace();
        return at == source.length();
    }

    private boolean sees(String word) {
        skipSpace();
        return source.regionMatches(true, at, word, 0, word.length());
    }

    private boolean accept(String word) {
        boolean seen = sees(word);
        at += seen ? word.length() : 0;
        return seen;
    }

    private void expect(String word) {
        if (!accept(word)) {
            throw unexpected();
        }
    }

    private Adapter.Refusal unexpected() {
        return new Adapter.Refusal("cannot read: " + source.substring(at, Math.min(source.length(), at + 60)));
    }
}
