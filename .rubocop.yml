AllCops:
  TargetRubyVersion: 3.1
  NewCops: disable
  SuggestExtensions: false
  Include: ["**/*.rb", "**/*.rake", "*.gemspec", Gemfile, Rakefile, bin/console, exe/*, ".ci/**/*.rb"]
  Exclude: ["{target,tmp,pkg,vendor}/**/*", "**/node_modules/**/*"]

Layout/LineLength:
  Max: 100

# Both keep a wrapped expression from drifting to the right.
Layout/BlockAlignment:
  EnforcedStyleAlignWith: start_of_block

Layout/MultilineMethodCallIndentation:
  EnforcedStyle: indented

Style/StringLiterals:
  EnforcedStyle: double_quotes

Style/StringLiteralsInInterpolation:
  EnforcedStyle: double_quotes

# `Class === object` asks the class. `object.is_a?` would ask a user's object, which may lie.
Style/CaseEquality:
  Enabled: false

# `%{count}` in the note of a finding is the gem's own placeholder, and `%<count>s` is not.
Style/FormatStringToken:
  Enabled: false

# A namespace is reopened in every file, and described in one.
Style/Documentation:
  Enabled: false

# These push several steps onto one line.
Style/IfUnlessModifier:
  Enabled: false

Style/GuardClause:
  Enabled: false

# `be_satisfied_by { }` without parentheses is the gem's own idiom.
Lint/AmbiguousBlockAssociation:
  Exclude: ["spec/**/*", "examples/**/*"]

# RSpec's names: `have_message` is a matcher and `be > 0` is not a number.
Naming/PredicateName:
  AllowedMethods: [have_message]

Style/NumericPredicate:
  Exclude: ["spec/**/*", "examples/**/*"]

# A method is as long as its steps need. These catch only one that has more than one job.
Metrics/ClassLength:
  Max: 200

Metrics/ModuleLength:
  Max: 200

Metrics/MethodLength:
  Max: 25

Metrics/AbcSize:
  Max: 40

Metrics/CyclomaticComplexity:
  Max: 12

Metrics/PerceivedComplexity:
  Max: 12

# A ready-made rule is one list of lines, which is meant to be read from top to bottom.
Metrics/BlockLength:
  Max: 40
  Exclude: ["spec/**/*", "examples/**/*", ".ci/**/*", "lib/object_protocol/rules/*.rb"]
