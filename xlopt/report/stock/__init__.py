"""What is said of a plan with Weeks to plan: its records, its reasons and its warnings."""
