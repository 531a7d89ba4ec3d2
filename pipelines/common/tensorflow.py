"""TensorFlow and Keras, imported without their start-up chatter. They use a GPU where they find one."""

import os
import sys

os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
os.environ["KERAS_BACKEND"] = "tensorflow"

# The native libraries write to the descriptor itself, before any log level applies.
sys.stderr.flush()
_stderr = os.dup(2)
_nowhere = os.open(os.devnull, os.O_WRONLY)
os.dup2(_nowhere, 2)
try:
    import keras
    import tensorflow as tf

    tf.config.experimental.enable_op_determinism()
    tf.function(lambda x: x + 1, jit_compile=True)(tf.constant(0.0))
finally:
    os.dup2(_stderr, 2)
    os.close(_stderr)
    os.close(_nowhere)
tf.get_logger().setLevel("ERROR")

__all__ = ["keras", "tf"]
