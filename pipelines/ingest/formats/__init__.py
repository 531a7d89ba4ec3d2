"""One module a family of weather files. Each turns a file into fields, and knows nothing of the study."""
