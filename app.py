"""Entry point in a checkout: `python app.py serve --demo`."""

from dashboard.launch import main

if __name__ == "__main__":
    main()
