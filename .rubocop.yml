AllCops:
  TargetRubyVersion: 3.1
  NewCops: disable
  SuggestExtensions: false
  Include: ["**/*.rb", "**/*.rake", "*.gemspec", Gemfile, Rakefile, bin/console, ".ci/**/*.rb"]
  Exclude: ["{target,tmp,pkg,vendor}/**/*", "**/node_modules/**/*"]

Style/StringLiterals:
  EnforcedStyle: double_quotes

Style/StringLiteralsInInterpolation:
  EnforcedStyle: double_quotes

# `Class === object` asks the class. `object.is_a?` would ask a user's object, which may lie or record it.
Style/CaseEquality:
  Enabled: false

# A namespace is reopened in every file, and described in one.
Style/Documentation:
  Enabled: false

# `be_satisfied_by { }` without parentheses is the gem's own idiom.
Lint/AmbiguousBlockAssociation:
  Exclude: ["spec/**/*", "examples/**/*"]

# RSpec's names: `have_message` is a matcher and `be > 0` is not a number.
Naming/PredicateName:
  AllowedMethods: [have_message]

Style/NumericPredicate:
  Exclude: ["spec/**/*", "examples/**/*"]

# `ObjectProtocol` is both the namespace and the class, so nesting adds to every file's length.
Metrics/ClassLength:
  Max: 120

Metrics/MethodLength:
  Max: 14

Metrics/AbcSize:
  Max: 28

Metrics/CyclomaticComplexity:
  Max: 10

Metrics/PerceivedComplexity:
  Max: 10

Metrics/BlockLength:
  Exclude: ["spec/**/*", "examples/**/*", ".ci/**/*"]
