"""What the pages, the API, the commands and the jobs all call."""
