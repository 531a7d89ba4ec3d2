"""The parts of a report's page: charts, maps, tables and numbers as text."""
