test:
  adapter: sqlite3
  database: ":memory:"
