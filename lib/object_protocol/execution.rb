# frozen_string_literal: true

# An execution is of no use without a protocol, so requiring it loads the whole gem.
require_relative "../object_protocol"
