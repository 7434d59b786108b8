{% macro show(examples, reasoner) %}
{% for example in examples.shown if reasoner in example.missed_by %}
Data: {{ example.facts|listed }}
{% if example.asked %}
Query: {{ example.asked }}
{% endif %}
{% if example.has_missed %}
Missed: {{ (example.missed_kind ~ " " ~ example.missed|listed)|trim }}
{% endif %}
{% if example.wrong %}
Wrong: {{ example.wrong }}
{% endif %}
{% if example.lacks %}
It lacks: {{ example.lacks|listed }}
{% endif %}
{% for axiom in example.axioms %}
Follows from: {{ axiom.text }}
{% endfor %}
{% for note in example.notes %}
Note: {{ note }}
{% endfor %}

{% endfor %}
{% endmacro %}
{% set halves = ["answers"] if view.assume_consistent else ["answers", "consistency"] %}
<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="{{ view.title }}">
{% for query in view.queries %}
{% set cells = query.cells|select|list %}
{% set verdicts = cells|map(attribute="answers")|list + ([] if view.assume_consistent else cells|map(attribute="consistency")|list) %}
{% set verdicts = verdicts|list %}
  <testsuite name="{{ query.name }}" tests="{{ verdicts|length }}" failures="{{ verdicts|select("eq", "incomplete")|list|length }}" errors="{{ verdicts|select("eq", "undecided")|list|length }}" skipped="0" time="0">
{% for cell in cells %}
{% for half in halves %}
{% set counts = cell.answer_tests if half == "answers" else cell.consistency_tests %}
    <testcase classname="{{ query.name }}" name="{{ cell.reasoner }}: {{ half }}" time="0">
{% if cell[half] == "incomplete" %}
      <failure type="incomplete" message="incomplete: passed {{ counts.passed }} of {{ counts.tests|of("test") }}">{{ show(query.examples if half == "answers" else view.inconsistencies, cell.reasoner) }}</failure>
{% elif cell[half] == "undecided" %}
      <error type="undecided" message="{{ cell.reason or "undecided" }}"/>
{% else %}
      <system-out>Complete. This assumes that {{ cell.assumes }}.{% for line in view.scope + query.scope %} {{ line }}{% endfor %}</system-out>
{% endif %}
    </testcase>
{% endfor %}
{% endfor %}
  </testsuite>
{% endfor %}
</testsuites>
