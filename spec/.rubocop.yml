inherit_from: ../.rubocop.yml

# The reports in failures.txt name the lines of this file, one for each case.
Layout/LineLength:
  Exclude: [fixtures/failures.rb]

# A script that is meant to meet an error only needs to get past it.
Style/RescueModifier:
  Enabled: false
