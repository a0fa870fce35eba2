# frozen_string_literal: true

class ObjectProtocol
  # Keeps the gem's own work out of every log.
  module Quiet
    # Nothing that this fiber sends in the block is recorded.
    def self.run(&) = Native.quietly(&)
  end

  # For `rescue Mishap`, inside a quiet section: an error of the gem's own work, or of a block that
  # it has called. An error that another thread has raised, as `Timeout` does, is meant for the
  # program, and does not match.
  module Mishap
    def self.===(error)
      (StandardError === error || ScriptError === error) && !interrupted?
    end

    # Whether another thread has raised an error in this quiet section.
    def self.interrupted? = Native.interrupted?
  end
end
