# frozen_string_literal: true

class ObjectProtocol
  # Hands out the ready-made rules. Each is a module with a `protocol` and its `participants`.
  module ReadyMade
    @protocols = {}

    # The copies of a rule share one definition, so that `unenforced` takes any for all.
    def self.bound(rule, *options)
      protocol = @protocols[[rule, options]] ||= rule.protocol(*options)
      protocol.bound_to(**rule.participants)
    end
  end

  private_constant :ReadyMade
end
