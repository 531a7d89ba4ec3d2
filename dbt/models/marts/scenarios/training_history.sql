select scenario_set, step, critic_loss, generator_loss, gradient_penalty, validation_error, is_chosen
from {{ source('lake', 'training_history') }}
order by scenario_set, step
