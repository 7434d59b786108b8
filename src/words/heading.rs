//! The headings of tables and sections. A template has each as `heading.NAME`.

macro_rules! headings {
    ($($name:ident = $text:literal;)*) => {
        $(pub(crate) const $name: &str = $text;)*

        pub(crate) const ALL: &[(&str, &str)] = &[$((stringify!($name), $name)),*];
    };
}

headings! {
    // Verdicts
    QUERY = "Query";
    REASONER = "Reasoner";
    VERDICT = "Verdict";
    VERDICTS = "Verdicts";
    ENTITIES_BY_VERDICT = "Classes and properties";
    GAPS = "What goes wrong";
    ANSWERS = "Answers";
    CONSISTENCY = "Consistency";
    NOTICING = "Notices inconsistent data";
    INCONSISTENT_DATA = "Inconsistent data";
    SAFE_QUERIES = "Queries for which it returns every answer on consistent data";
    EVERY_ANSWER = "Every answer?";
    EVERY_CONTRADICTION = "Every contradiction?";
    EVERY_MEMBER = "Are all its members found?";
    VERDICTS_WITH_TESTS = "Verdicts, with tests passed";
    ANSWER_TESTS = "Answer tests passed";
    NOT_RUN = "not run";
    NOT_TESTED = "not tested";
    NONE_CAN_OCCUR = "none can occur";
    SUMMARY = "Summary";
    SCOPE = "Scope";
    CONDITIONS = "Under conditions";
    ASSUMPTIONS = "“Complete” assumes";
    WORSE = "Worse than the baseline";
    NOT_WORSE = "Nothing got worse since the baseline";

    // Classes and properties
    UNSATISFIABLE = "Classes and properties that can have no members";
    ENTITIES = "Asking for the members of each class and property";
    OPEN_ENTITIES = "Classes and properties whose members may be missed";
    ENTITY = "Class or property";
    LABEL = "Label";

    // Counterexamples and their causes
    GUARANTEES = "Guarantees and counterexamples";
    MISSED_ON = "Data on which answers are missed";
    UNNOTICED = "Unnoticed contradictions";
    ANY_CONSISTENCY = "Noticing inconsistent data, whatever the query";
    DATA = "Data";
    MISSED = "Missed";
    WRONG = "Wrong";
    LACKS = "It lacks";
    LOSSY_PATTERNS = "Triple patterns";
    FOLLOWS_FROM = "Follows from";
    CAUSES = "Causes";
    FURTHER_CAUSES = "Further causes";
    SMALLEST_DATA = "Smallest data";
    QUERIES = "Queries";
    COUNT = "Count";
    STEP = "Step";
    CLAIM = "Claim";
    WHY = "Why";
    THE_REASONER = "The reasoner";
    MISSED_STEP = "the missed step";

    // Repairs
    REPAIR = "Repair";
    BEFORE = "As it is";
    WITH_AXIOMS = "With the axioms";
    WITH_RULES = "With the rules";
    WITH_RULES_TOO = "And the rules";
    LONGER_QUERY = "Longer query";

    // The user's data
    ON_DATA = "On your data";
    CERTAIN = "Certain answers";
    RETURNED = "Returned";
    LARGEST_GROUP = "The largest group of missed answers";

    // A live store
    GUARD = "Guard";
    AUDIT = "Audit";

    // Comparisons
    COMPARISONS = "Comparisons";
    FOUND = "Answers found";
    ON_TESTS = "on the tests";
    FINDING = "Finding";
    FOR_ALL_DATA = "For all data";
    WITNESS = "Witness";

    // The setting
    SETTING = "What was tested";
    FILE = "File";
    HASH = "SHA-256";
    WHAT_RAN = "What ran";
    OPTION = "Option";
    VALUE = "Value";
    UNREAD = "What was not read";
    WHAT = "What";
}
