{# Each condition holds wherever it is not NULL. #}
{% test bounds(model, conditions) %}
select *
from {{ model }}
where {% for condition in conditions %} not ({{ condition }}) {{ 'or' if not loop.last }} {% endfor %}
{% endtest %}
