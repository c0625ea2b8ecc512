"""What tills, web shops and ledgers really export: which column is what, and which lines are sales."""
