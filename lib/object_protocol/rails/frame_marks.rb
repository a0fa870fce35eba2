# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Says in one word what a frame means for a query. Every query has a hundred frames, so each is
    # judged only once.
    module FrameMarks
      # The method and the file in which a request or a job runs. GraphQL's dataloader resolves
      # fields in a fiber, whose stack does not have the request.
      WORK = { "dispatch" => "/action_controller/metal.rb", "perform_now" => "/active_job/",
               "execute_job" => "/sidekiq/", "spawn_job_fiber" => "/graphql/" }.freeze
      # The same for a job that a queue runs without ActiveJob, and perhaps without the query cache.
      PLAIN_JOBS = { "perform_inline" => "/sidekiq/", "invoke_job" => "/delayed/backend/",
                     "perform" => "/resque/job.rb", "_run" => "/que/job_methods.rb" }.freeze
      FACTORIES = %w[factory_bot factory_bot_rails fabrication].freeze
      BY_PATH = {
        "/associations/preloader" => :preloader, "/active_record/associations/" => :association,
        "/relation/batches.rb" => :batches, "/future_result.rb" => :future
      }.freeze

      @known = Hash.new { |known, frame| known[frame] = mark_of(frame) }.compare_by_identity

      class << self
        # For each frame: `:own`, `:work`, `:plain_job`, `:factory`, `:uncached`, a value of
        # {BY_PATH}, or `:other`. That is not `nil`, since Ruby searches an array of symbols alone
        # much faster.
        def of(frames) = @known.values_at(*frames)

        private

        def among?(methods, frame)
          path = methods[frame.method_name]
          !path.nil? && frame.path.include?(path)
        end

        def mark_of(frame)
          return :own if frame.own?
          return :work if among?(WORK, frame)
          return :plain_job if among?(PLAIN_JOBS, frame)
          return :factory if FACTORIES.include?(frame.library)
          return :uncached if frame.method_name == "uncached"

          BY_PATH.find { |path, _| frame.path.include?(path) }&.last || :other
        end
      end
    end
  end
end
