# frozen_string_literal: true

require_relative "lib/object_protocol/version"

Gem::Specification.new do |spec|
  spec.name = "object_protocol"
  spec.version = ObjectProtocol::VERSION
  spec.authors = ["The object_protocol maintainers"]
  spec.summary = "Declare who sends which message to whom, and check it against real objects."
  spec.description = "A protocol says how objects collaborate. The gem checks it against real " \
                     "objects while a block runs, without changing what they do, and draws it as " \
                     "a sequence diagram."
  spec.license = "MIT"
  spec.required_ruby_version = ">= 3.1"
  spec.metadata["rubygems_mfa_required"] = "true"

  sources = %w[
    lib/**/*.{rb,erb} sig/**/*.rbs ext/*/{Cargo.toml,*.rb} ext/*/{build.rs,src/**/*.rs}
    ext/*/fallback_headers/*.h Cargo.{toml,lock}
  ]
  manual = %w[{README,CHANGELOG,CONTRIBUTING}.adoc LICENSE docs/* examples/*.rb]
  spec.files = Dir.glob(sources + manual, base: __dir__)
  spec.bindir = "exe"
  spec.executables = ["object_protocol"]
  spec.extensions = ["ext/object_protocol/extconf.rb"]
end
