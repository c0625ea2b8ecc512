"""The stages of a run, which the command, the button, batches, the server and the API share."""
