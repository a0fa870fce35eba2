# frozen_string_literal: true

require_relative "../object_protocol"

class ObjectProtocol
  # The ready-made rules for any Ruby program, as protocols.
  module Ruby
    # Finds a file, a pipe, a socket or a `Dir` that is dropped while it is open.
    #
    # @return [ObjectProtocol]
    def self.files_are_closed = ObjectProtocol.from_rule(:files_are_closed)

    # Finds a `Tempfile` that is dropped with its file still there, and a temporary folder or
    # file that is left on the disk.
    #
    # @return [ObjectProtocol]
    def self.tempfiles_are_removed = ObjectProtocol.from_rule(:tempfiles_are_removed)

    # Finds a change that makes a running iteration of an array skip or repeat an element.
    #
    # @return [ObjectProtocol]
    def self.no_changes_while_iterating = ObjectProtocol.from_rule(:no_changes_while_iterating)
  end
end
