# frozen_string_literal: true

# What every other folder uses. Each file needs only those before it.
require_relative "errors"
require_relative "support/extension"

class ObjectProtocol
  Extension.load
end

require_relative "support/text"
require_relative "support/spelling"
require_relative "support/places"
require_relative "support/excerpts"
require_relative "support/faded"
require_relative "support/reflection"
require_relative "support/argument_patterns"
require_relative "support/matchers"
require_relative "support/inspector"
require_relative "support/mistake"
require_relative "support/limits"
require_relative "support/comparer"
require_relative "support/frameworks"
require_relative "support/helpers"
