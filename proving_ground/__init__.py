"""The tools: simulator, test procedures, judges, replay, reports and the command line."""
