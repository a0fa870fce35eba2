# frozen_string_literal: true

class ObjectProtocol
  # The base of the gem's own errors.
  class Error < StandardError; end

  # A protocol, or a `have_message`, is written wrongly.
  class DefinitionError < Error; end

  # A protocol's names and the real objects do not go together.
  class BindingError < Error; end

  # A check went past one of {ObjectProtocol.limits}, and has no verdict.
  class LimitError < Error; end

  # A check would pass, but perhaps by accident. See {ObjectProtocol.on_potential_false_positives}.
  class FalsePositiveError < Error; end
end
