# frozen_string_literal: true

# What every other folder uses. Each file needs only those before it.
require_relative "errors"
require_relative "support/paths"
require_relative "support/extension"

class ObjectProtocol
  Extension.load
end

%w[
  originals quiet cache file_system text source_text spelling project_root installation project
  places excerpts weak_reference reflection missing_methods argument_patterns matchers
  foreign_matchers inspector mistake limits comparer frameworks refusals glob selectors
  declarations helpers
].each { |name| require_relative "support/#{name}" }

class ObjectProtocol
  Project.current = Project.here
end
