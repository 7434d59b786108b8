import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The protocol, for every Java adapter: one JSON object a line, each way. */
abstract class Adapter {
    /** A request that the adapter turns down for a reason that the user should read as it is. */
    static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1;

        Refusal(String reason) {
            super(reason);
        }
    }

    abstract String name();

    abstract String version();

    /** The optional parts of the protocol. Without any, it is asked unions of patterns only. */
    List<String> supports() {
        return List.of();
    }

    abstract void load(String tbox) throws Exception;

    abstract boolean isConsistent(String abox) throws Exception;

    /** Terms as in N-Triples, and null for no value. No list if the ABox was found inconsistent. */
    abstract List<List<String>> query(String abox, String sparql) throws Exception;

    /** An Error, such as lack of memory, ends the process: nothing could be trusted after it. */
    final void serve() throws IOException {
        PrintStream out = new PrintStream(new FileOutputStream(FileDescriptor.out), false, "UTF-8");
        System.setOut(System.err);
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            String reply;
            try {
                reply = reply(fields(line));
            } catch (Exception error) {
                String text = error instanceof Refusal ? error.getMessage() : error.toString();
                reply = "{\"error\": " + quote(text) + "}";
            }
            out.print(reply + "\n");
            out.flush();
        }
    }

    private String reply(Map<String, String> request) throws Exception {
        switch (request.get("op")) {
            case "load":
                load(request.get("tbox"));
                List<String> features = new ArrayList<>();
                supports().forEach(feature -> features.add(quote(feature)));
                return "{\"name\": " + quote(name()) + ", \"version\": " + quote(version())
                        + ", \"supports\": " + features + "}";
            case "consistent":
                return "{\"consistent\": " + isConsistent(request.get("abox")) + "}";
            case "query":
                List<List<String>> rows = query(request.get("abox"), request.get("sparql"));
                if (rows == null) {
                    return "{\"consistent\": false}";
                }
                List<List<String>> quoted = new ArrayList<>();
                for (List<String> row : rows) {
                    List<String> terms = new ArrayList<>();
                    row.forEach(term -> terms.add(term == null ? "null" : quote(term)));
                    quoted.add(terms);
                }
                return "{\"rows\": " + quoted + "}";
            default:
                throw new Refusal("unknown op");
        }
    }

    static List<List<String>> askRows(boolean holds) {
        return holds ? List.of(List.of()) : List.of();
    }

    static String blankNode(String label) {
        StringBuilder text = new StringBuilder("_:b");
        label.chars().forEach(c -> text.append(Integer.toHexString(c)));
        return text.toString();
    }

    static String literal(String text, String language, String datatype) {
        if (language != null && !language.isEmpty()) {
            return quote(text) + "@" + language;
        }
        return datatype == null ? quote(text) : quote(text) + "^^<" + datatype + ">";
    }

    /** The version in the name of the jar that holds the class. */
    static String versionInJarName(Class<?> member) {
        String jar = member.getProtectionDomain().getCodeSource().getLocation().getPath();
        Matcher version = Pattern.compile("-(\\d[^/]*)\\.jar$").matcher(jar);
        return version.find() ? version.group(1) : "of unknown version";
    }

    /** The version that Maven recorded in the jar that holds the class, or else in its name. */
    static String mavenVersion(String group, String artifact, Class<?> member) {
        Properties properties = new Properties();
        String path = "/META-INF/maven/" + group + "/" + artifact + "/pom.properties";
        try (InputStream stream = Adapter.class.getResourceAsStream(path)) {
            if (stream != null) {
                properties.load(stream);
            }
        } catch (IOException error) {
            System.err.println(error);
        }
        return properties.getProperty("version", versionInJarName(member));
    }

    /** A string of JSON, and equally of N-Triples. */
    static String quote(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char c : text.toCharArray()) {
            if (c == '"' || c == '\\') {
                quoted.append('\\').append(c);
            } else if (c < ' ') {
                quoted.append(String.format("\\u%04X", (int) c));
            } else {
                quoted.append(c);
            }
        }
        return quoted.append('"').toString();
    }

    /** Reads a string of JSON or N-Triples from its opening quote, and returns the place after it. */
    static int unquote(String source, int start, StringBuilder text) {
        int at = start + 1;
        for (char c = source.charAt(at++); c != '"'; c = source.charAt(at++)) {
            if (c != '\\') {
                text.append(c);
                continue;
            }
            char escape = source.charAt(at++);
            if (escape == 'u' || escape == 'U') {
                int end = at + (escape == 'u' ? 4 : 8);
                text.appendCodePoint(Integer.parseInt(source.substring(at, end), 16));
                at = end;
            } else {
                int known = "bfnrt".indexOf(escape);
                text.append(known < 0 ? escape : "\b\f\n\r\t".charAt(known));
            }
        }
        return at;
    }

    /** The fields of a request whose values are strings. */
    private static Map<String, String> fields(String line) {
        Map<String, String> fields = new HashMap<>();
        String key = null;
        int depth = 0;
        for (int at = 0; at < line.length(); ) {
            char c = line.charAt(at);
            if (c != '"') {
                depth += c == '{' || c == '[' ? 1 : c == '}' || c == ']' ? -1 : 0;
                key = c == ',' ? null : key;
                at++;
                continue;
            }
            StringBuilder text = new StringBuilder();
            at = unquote(line, at, text);
            if (depth == 1 && key == null) {
                key = text.toString();
            } else if (depth == 1) {
                fields.put(key, text.toString());
            }
        }
        return fields;
    }
}
